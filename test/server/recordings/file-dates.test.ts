import { expect, test } from 'vitest';
import { migrate } from '../../../src/server/platform/migrations/index.ts';
import { newSqlite } from '../../../src/server/platform/sqlite-binding.ts';
import { dateFromDetails, dateFromTags } from '../../../src/server/recordings/dating.ts';

const UNDATED = { held_at: Date.now(), date_source: null };
const shown = ({ held_at, date_source }) => date_source && new Date(held_at).toISOString().slice(0, 19);
const fromName = (file_name, more) =>
  shown(dateFromDetails(UNDATED, { file_name, time_zone: 'Europe/Paris', ...more }));

test.for([
  ['GMT20250304-101500_Recording_1920x1080.mp4', '2025-03-04T10:15:00'],
  ['Plan for 2024-12-01-20250304_101500-Meeting Recording.mp4', '2025-03-04T09:15:00'],
  ['Budget-20250304_101500UTC-Meeting Recording.mp4', '2025-03-04T10:15:00'],
  ['Budget-20250304 1015-1.mp4', '2025-03-04T10:15:00'],
  ['abc-defg-hij (2025-03-04 at 10_15 GMT-7).mp4', '2025-03-04T17:15:00'],
  ['Budget (2025-03-04 at 1015 GMT+5:30).mp4', '2025-03-04T04:45:00'],
  ['Budget - 2025_03_04 10_15 GMT-03_00 - Recording.mp4', '2025-03-04T13:15:00'],
  ['Budget - 2025_03_04 10_15 EST - Recording.mp4', '2025-03-04T15:15:00'],
  ['2025-07-04 10-15-30.mkv', '2025-07-04T08:15:30'],
  ['Screen Recording 2025-03-04 at 1.15.30\u202fPM.mov', '2025-03-04T12:15:30'],
  ['Bildschirmaufnahme 2025-03-04 um 10.15.30.mov', '2025-03-04T09:15:30'],
  ['Screen Recording 2025-03-04 101530.mp4', '2025-03-04T09:15:30'],
  ['WhatsApp Audio 2025-03-04 at 12.15.30 AM (1).ogg', '2025-03-03T23:15:30'],
  ['WhatsApp Ptt 2025-03-04 at 10.15.30_5b80a3ab.ogg', '2025-03-04T09:15:30'],
  ['PTT-20250304-WA0012.opus', '2025-03-04T11:00:00'],
  ['audio_2025-03-04_10-15-30.ogg', '2025-03-04T09:15:30'],
  ['Call recording 0612345678_250304_101530.m4a', '2025-03-04T09:15:30'],
  ['250304_1015.mp3', '2025-03-04T09:15:00'],
  ['REC20250304101530.m4a', '2025-03-04T09:15:30'],
  ['PXL_20250304_101530123.mp4', '2025-03-04T10:15:30'],
  ['Board, March 4, 2025 at 10-15 AM.m4a', '2025-03-04T09:15:00'],
  ['2025年3月4日.m4a', '2025-03-04T11:00:00'],
  ['2025-03-30 03-30-00.mkv', '2025-03-30T01:30:00'],
  ['audio1202503041.m4a', null],
  ['video2019030412.mp4', null],
  ['+4420250304.wav', null],
  ['03-04-2025.mp3', null],
  ['2025-02-30 10-15-00.mkv', null],
  ['19700101_010000.m4a', null],
  ['2000-01-01 00-04-10.wav', null],
  ['2099-03-04 10-15-00.mkv', null],
])('%s, sent from Paris, was held at %s', ([name, expected]) => {
  expect(fromName(name)).toBe(expected);
});

test("only Zoom's folder gives a date, and the file's own time comes last", () => {
  const modified_at = '2025-03-04T16:00:00Z';
  expect(fromName('a.m4a', { folder: '2025-03-04 10.15.00 Budget', modified_at })).toBe('2025-03-04T09:15:00');
  expect(fromName('a.m4a', { folder: 'Backup 2024-01-02', modified_at })).toBe('2025-03-04T16:00:00');
  expect(fromName('PTT-20250304-WA0012.opus', { modified_at })).toBe('2025-03-04T16:00:00');
  expect(fromName('a.m4a', { modified_at: '1980-01-01T00:00:00Z' })).toBe(null);
});

test.for([
  [['2025-03-04T10:15:00.000000Z'], '2025-03-04T10:15:00'],
  [['2025-03-04T10:15:00-0800'], '2025-03-04T18:15:00'],
  [['2025-03-04T10:15:00+05:30'], '2025-03-04T04:45:00'],
  [['2025:03:04 10:15:00'], '2025-03-04T09:15:00'],
  [['1904-01-01T00:00:00.000000Z', '2025', '20250304T101500.000Z'], '2025-03-04T10:15:00'],
  [['1970-01-01T00:00:00.000000Z', '2040-02-06T06:28:16Z'], '2020-05-06T07:00:00'],
  [['2020-05-06'], '2020-05-06T07:00:00'],
])('the metadata %j gives %s', ([tags, expected]) => {
  const named = { held_at: Date.parse('2020-05-06T07:00Z'), date_source: 'name', time_zone: 'Europe/Paris' };
  expect(shown(dateFromTags(named, tags))).toBe(expected);
});

test('an upgrade knows the dates that users set, and the meetings that came as transcripts', () => {
  const sqlite = newSqlite(':memory:');
  migrate(sqlite, 12);
  sqlite.exec(`
    insert into users (id, username, username_key, password_hash, role, created_at) values ('o', 'o', 'o', '', 'owner', 0);
    insert into recordings (id, owner_id, storage_key, title, status, source, created_at, held_at, is_text_only, model, warning)
      values ('a', 'o', 'a', '', 'ready', 'file', 5, 5, 1, null, 'Guessed'), ('b', 'o', 'b', '', 'ready', 'file', 5, 1, 1, 'm', 'Cut');`);
  migrate(sqlite, 13);
  const query = 'select date_source, is_transcript_imported, transcript_warning, warning from recordings order by id';
  expect(sqlite.prepare(query).raw().all()).toEqual([
    [null, 1, 'Guessed', null],
    ['user', 0, null, 'Cut'],
  ]);
});
