// Scores recognition of voices: `npx tsx tools/voice-model/strangers.ts CORPUS`. See docs/speakers.md.
import { recognise } from '../../src/speech/speakers/recognition.ts';
import { blend, type Voice } from '../../src/speech/speakers/voice.ts';
import { corpusArgument } from '../accuracy/corpus.ts';
import { readClips } from './clips.ts';
import { CONDITIONS, type Condition } from './conditions.ts';
import { seededRandom, shuffled } from './random.ts';
import { readTurns, recordTakes, type Takes } from './takes.ts';

const GALLERIES_FOR_EACH_STRANGER = 40;
const GALLERY_SIZES = [5, 40];

const corpus = corpusArgument();
const clips = readClips(corpus, 'held-out');
const random = seededRandom(7_111_317);

function toPrint(takes: Takes): Voice {
  return blend(takes.flat());
}

function match(voice: Voice, gallery: Voice[]): number | null {
  const printsByPerson = gallery.map((print) => [print]);
  return recognise([voice], printsByPerson, 'built-in')[0] ?? null;
}

/** How often a voice is taken for one of `size` other people. */
function falseMatches(voices: Voice[], size: number): string {
  const trials = voices.flatMap((stranger) => {
    const others = voices.filter((voice) => voice !== stranger);
    return Array.from({ length: GALLERIES_FOR_EACH_STRANGER }, () =>
      match(stranger, shuffled(others, random).slice(0, size)),
    );
  });
  return `${((100 * trials.filter((person) => person !== null).length) / trials.length).toFixed(1)}%`;
}

/** The readers of `read-5` who are recognised from the other two, among more known people, and those misnamed. */
function readers(enrolled: Condition, heard: Condition, others: Voice[]): string {
  const known = readTurns(corpus, ['read-2', 'read-3'], enrolled);
  const gallery = [...[...known.values()].map(toPrint), ...others];
  const outcomes = [...readTurns(corpus, ['read-5'], heard)].flatMap(([name, takes]) => {
    const person = match(toPrint(takes), gallery);
    return person === null ? [] : [[...known.keys()][person] === name];
  });
  return `${outcomes.filter((isRight) => isRight).length} / ${outcomes.filter((isRight) => !isRight).length}`;
}

console.log('| condition | strangers, 5 known | strangers, 40 known | readers | readers, named when clean |');
console.log('| --- | --- | --- | --- | --- |');
for (const [name, condition] of Object.entries(CONDITIONS)) {
  const voices = recordTakes(clips, 2, condition, random).map(toPrint);
  const others = voices.slice(0, 35);
  const cells = [
    ...GALLERY_SIZES.map((size) => falseMatches(voices, size)),
    ...[condition, CONDITIONS.clean].map((enrolled) => readers(enrolled, condition, others)),
  ];
  console.log(`| ${name} | ${cells.join(' | ')} |`);
}
