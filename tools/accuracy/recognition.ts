// Scores the recognition of people, with the models of SUBROSA_DATA_DIR:
// `npx tsx tools/accuracy/recognition.ts CORPUS`. See docs/developing/benchmarks.md.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import pLimit from 'p-limit';
import { shellModels } from '../../src/server/models/shell-models.ts';
import { identifySpeakers } from '../../src/speech/speakers/identification.ts';
import type { Voice } from '../../src/speech/speakers/voice.ts';
import { seededRandom, shuffled } from '../random.ts';
import { CONDITIONS, type Condition, mix } from './conditions.ts';
import { corpusArgument, joinSamples, readSamples } from './corpus.ts';
import { Listener } from './listener.ts';
import { readRecording, turnsByPerson } from './made-meetings.ts';

const KNOWN_PEOPLE = 40;
const GALLERIES_FOR_EACH_STRANGER = 40;

const corpus = corpusArgument();
const models = await shellModels();
const listener = new Listener(models);
const inTurn = pLimit(2);
const random = seededRandom(7_111_317);

/** The built-in model has been trained on all but the readers whose number 5 divides. The others have heard none. */
function readStrangers(): Promise<Float32Array[]> {
  const isUnheard = (file: string): boolean => Number.parseInt(file, 10) % (models.voice.segmenter ? 2 : 5) === 0;
  const files = readdirSync(join(corpus, 'voices')).filter(isUnheard);
  return Promise.all(files.map((file) => inTurn(() => readSamples(join(corpus, 'voices', file)))));
}

async function readReaders(names: string[]): Promise<Float32Array[]> {
  const turns = turnsByPerson(await Promise.all(names.map((name) => readRecording(corpus, name))));
  return [...turns.keys()].sort().map((person) => joinSamples(turns.get(person) ?? []));
}

function hear(people: Float32Array[], condition: Condition): Promise<Voice[]> {
  return Promise.all(people.map((samples) => inTurn(() => listener.voiceOf(condition(samples, random)))));
}

function match(voice: Voice, gallery: Voice[]): number | null {
  return (
    identifySpeakers(
      [voice],
      gallery.map((print) => [print]),
      models.voice.id,
    )[0] ?? null
  );
}

/** How often a voice is taken for one of 40 other people. */
function falseMatches(voices: Voice[], prints: Voice[]): string {
  const trials = voices.flatMap((stranger, own) => {
    const others = prints.filter((_, index) => index !== own);
    return Array.from({ length: GALLERIES_FOR_EACH_STRANGER }, () =>
      match(stranger, shuffled(others, random).slice(0, KNOWN_PEOPLE)),
    );
  });
  return `${((100 * trials.filter((person) => person !== null).length) / trials.length).toFixed(1)}%`;
}

/** Those who are recognised among 40 people, and those who are misnamed. */
function recognised(voices: Voice[], prints: Voice[], others: Voice[]): string {
  const matches = voices.map((voice) => match(voice, [...prints, ...others].slice(0, KNOWN_PEOPLE)));
  const right = matches.filter((person, own) => person === own).length;
  return `${right} / ${matches.filter((person) => person !== null).length - right}`;
}

try {
  const cafe = await readSamples(join(corpus, 'sounds', 'coffee-shop.opus'));
  const conditions: Record<string, Condition> = {
    ...CONDITIONS,
    café: (samples) =>
      mix(
        samples,
        samples.map((_, i) => cafe[i % cafe.length] ?? 0),
        10,
      ),
  };
  const [strangers, later] = [await readStrangers(), await readReaders(['read-5'])];
  const named = await hear(await readReaders(['read-2', 'read-3']), CONDITIONS.clean);
  const known = await hear(strangers, CONDITIONS.clean);
  console.log(
    `| heard later in | 5 readers: recognised / misnamed | ${strangers.length} strangers: given a name | the same, with all 40 named in that condition |`,
  );
  console.log('| --- | --- | --- | --- |');
  for (const [name, condition] of Object.entries(conditions)) {
    const voices = name === 'clean' ? known : await hear(strangers, condition);
    const readers = await hear(later, condition);
    const cells = [recognised(readers, named, known), falseMatches(voices, known), falseMatches(voices, voices)];
    console.log(`| ${name} | ${cells.join(' | ')} |`);
  }
} finally {
  await listener.close();
}
