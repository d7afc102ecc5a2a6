import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { createSpeechEngine } from '../../src/speech/index.ts';
import { recognise } from '../../src/speech/speakers/recognition.ts';
import { blend } from '../../src/speech/speakers/voice.ts';
import { diarizationErrorPercent, loadScorer, readReference } from '../../tools/accuracy/corpus.ts';
import { sourceOf } from './support.ts';

const corpus = process.env.SUBROSA_CORPUS;
const READ = ['read-2', 'read-3', 'read-5'];

if (corpus) {
  const results = {};

  beforeAll(async () => {
    const [engine, score] = [createSpeechEngine(), await loadScorer(corpus)];
    const run = async (name) => {
      const { transcript, pieces } = await engine.transcribeMedia(sourceOf(join(corpus, `${name}.flac`)));
      results[name] = { pieces, score: score(readReference(corpus, name), transcript) };
    };
    await Promise.all([...READ, 'ami-es2004a'].map(run)).finally(() => engine.close());
  }, 120_000);

  /** Each speaker that was found, with the reference's name for whoever speaks in the middle of their longest piece. */
  function speakersOf(name) {
    const { pieces } = results[name];
    return [...new Set(pieces.map(({ speakerId }) => speakerId))].map((id) => {
      const own = pieces.filter(({ speakerId }) => speakerId === id);
      const [longest] = own.toSorted((a, b) => b.end - b.start - (a.end - a.start));
      const turn = readReference(corpus, name).segments.find(({ end }) => end > (longest.start + longest.end) / 2);
      return { person: turn.speaker, voice: blend(own.flatMap(({ phrases }) => phrases)) };
    });
  }

  test('readers are counted exactly, with a pooled DER of at most 7%', () => {
    const scores = READ.map((name) => results[name].score);
    expect(scores.map(({ speakers }) => speakers)).toEqual([2, 3, 5]);
    expect(diarizationErrorPercent(scores)).toBeLessThanOrEqual(7);
  });

  test('a real meeting has a DER of at most 35% with no count given', () => {
    expect(diarizationErrorPercent([results['ami-es2004a'].score])).toBeLessThanOrEqual(35);
  });

  test('at least 4 of 5 readers are recognised in a later meeting, and nobody wrongly', () => {
    const known = ['read-2', 'read-3'].flatMap(speakersOf);
    const heard = [...speakersOf('read-5'), ...speakersOf('ami-es2004a')];
    const matches = recognise(
      heard.map(({ voice }) => voice),
      known.map(({ voice }) => [voice]),
      'built-in',
    );
    const named = heard.flatMap(({ person }, i) => (matches[i] === null ? [] : [[person, known[matches[i]].person]]));
    expect(named.length).toBeGreaterThanOrEqual(4);
    expect(named.filter(([truth, guess]) => truth !== guess)).toEqual([]);
  });
}
