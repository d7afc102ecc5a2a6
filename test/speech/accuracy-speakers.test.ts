import { statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { builtInModels } from '../../src/speech/models/built-in.ts';
import { guardSpeakers } from './speaker-accuracy.ts';

const corpus = process.env.SUBROSA_CORPUS;

test('the built-in voice model takes at most 5 MB', async () => {
  expect(statSync((await builtInModels()).voice.path).size).toBeLessThanOrEqual(5_000_000);
});

if (corpus) guardSpeakers(corpus, builtInModels, { der: 22, confusion: 9, heardAsOne: 1, recognisedIn: ['clean'] });
