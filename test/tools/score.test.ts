import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/package-files.ts';
import { bestAssignment, editDistance, parseRttm, readLabelled, score } from '../../tools/accuracy/score.ts';
import { scratchFolder } from '../server/models/support.ts';
import { outcomeOf } from '../support/processes.ts';

function turns(...rows) {
  return { segments: rows.map(([speaker, start, end, text]) => ({ speaker, start, end, text })) };
}

const DIALOGUE = turns(['a', 0, 10], ['b', 10, 20]);

test.for([
  ['other names', turns(['x', 0, 10], ['y', 10, 20]), 0, 0],
  ['edges that are off by less than the collar', turns(['x', 0.2, 10.2], ['y', 10.2, 19.8]), 0, 0],
  ['a turn that is given twice', turns(['x', 0, 10], ['x', 2, 8], ['y', 10, 20]), 0, 0],
  ['a missed turn', turns(['x', 0, 10]), 9.5, 0],
  ['invented speech', turns(['x', 0, 10], ['y', 10, 20], ['y', 30, 33]), 3, 0],
  ['an invented second talker', turns(['x', 0, 10], ['y', 4, 6], ['y', 10, 20]), 2, 0],
  ['two people heard as one', turns(['x', 0, 20]), 9.5, 9.5],
  ['one person heard as two', turns(['x', 0, 7], ['z', 7, 10], ['y', 10, 20]), 2.75, 2.75],
  ['nothing', turns(), 19, 0],
])('diarization error with %s', ([, transcript, wrong, confused]) => {
  const seconds = { speech: expect.closeTo(19), wrong: expect.closeTo(wrong), confused: expect.closeTo(confused) };
  expect(score(DIALOGUE, transcript)).toMatchObject(seconds);
});

test('overlap counts for each person, so one speaker at a time misses some', () => {
  const result = score(turns(['a', 0, 12], ['b', 8, 20]), turns(['x', 0, 10], ['y', 10, 20]));
  expect(result).toMatchObject({ speech: expect.closeTo(22), wrong: expect.closeTo(3.5), der: 15.9, confusion: 0 });
});

test('twenty speakers on each side are paired', () => {
  const meeting = (nameOf) => turns(...Array.from({ length: 200 }, (_, n) => [nameOf(n), 10 * n, 10 * n + 10]));
  const result = score(
    meeting((n) => `a${n % 20}`),
    meeting((n) => `b${n < 20 ? n : (7 * n + 1) % 20}`),
  );
  expect(result).toMatchObject({ der: 10, confusion: 10, speakers: 20, trueSpeakers: 20 });
});

test('the pairing is the best of all that there are', () => {
  function byTrying([row, ...rest], taken = []) {
    if (!row) return 0;
    const options = row.map((gain, n) => (taken.includes(n) ? 0 : gain + byTrying(rest, [...taken, n])));
    return Math.max(byTrying(rest, taken), ...options);
  }
  const rowOf = (length) => fc.array(fc.nat(30), { minLength: length, maxLength: length });
  const tables = fc.nat(5).chain((length) => fc.array(rowOf(length), { maxLength: 5 }));
  fc.assert(
    fc.property(tables, (gains) => void expect(bestAssignment(gains)).toBe(byTrying(gains))),
    { numRuns: 500 },
  );
});

test('words are compared in order of time, without case, punctuation or hesitations', () => {
  const reference = turns(['a', 5, 9, 'we dont ship on friday'], ['b', 0, 4, 'okay mister constructor']);
  const heard = (text) => score(reference, turns(['x', 0, 9, text]));
  expect(heard('OK, um, Mr. Constructor: we don’t ship on Friday.')).toMatchObject({ words: 8, wer: 0 });
  expect(heard('Okay, constructor, we do not ship on Friday.')).toMatchObject({ wordErrors: 3, wer: 37.5 });
  expect([editDistance([...'kitten'], [...'sitting']), editDistance(['a'], []), editDistance([], ['a'])]).toEqual([
    3, 1, 1,
  ]);
});

test('what the reference does not label has no percentage', () => {
  expect(score(DIALOGUE, turns(['x', 0, 20, 'Hello']))).toMatchObject({ wer: null, wordErrors: 0 });
  expect(score(turns(), turns())).toMatchObject({ wer: null, der: null, confusion: null });
});

const RTTM = 'SPEAKER one 1 0.1 0.2 <NA> <NA> a <NA> <NA>\r\nSPEAKER two 1 0 20 <NA> <NA> b <NA> <NA>\n';

test('one recording is read from RTTM, and a file that cannot be scored says why', () => {
  expect(parseRttm(RTTM, 'one')).toEqual(turns(['a', 0.1, 0.3]));
  const path = join(scratchFolder(), 'labels');
  for (const [content, reason] of [
    [RTTM, 'several recordings'],
    ['WEBVTT', 'no SPEAKER line'],
    ['SPEAKER one 1 soon 2 <NA> <NA> a', 'segments.0.start'],
    [JSON.stringify(turns(['a', 2, 1])), 'ends before it starts'],
  ]) {
    writeFileSync(path, content);
    expect(() => readLabelled(path)).toThrow(reason);
  }
});

test('the command scores RTTM against JSON', async () => {
  const folder = scratchFolder();
  const [reference, transcript] = [join(folder, 'reference.json'), join(folder, 'transcript.rttm')];
  writeFileSync(reference, JSON.stringify(DIALOGUE));
  writeFileSync(transcript, RTTM.split('\n')[1]);
  const args = ['--import', 'tsx', packagePath('tools', 'accuracy', 'score.ts'), reference, transcript];
  const { stdout } = await outcomeOf(spawn(process.execPath, args));
  expect(JSON.parse(stdout)).toMatchObject({ der: 50, confusion: 50, speakers: 1, trueSpeakers: 2 });
});
