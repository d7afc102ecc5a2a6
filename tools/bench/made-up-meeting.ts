import { randomUUID } from 'node:crypto';
import { retime } from '../../src/protocol/retime.ts';
import { writeWords } from '../../src/server/transcripts/word-data.ts';
import { connectTo } from '../open-database.ts';

export type Line = [speaker: string, text: string];

export const SECONDS_PER_LINE = 6;

/** Puts a ready meeting without audio straight into a server's database, and gives its id. Search does not know it. */
export function insertMeeting(dataDir: string, username: string, title: string, lines: Line[]): string {
  const id = randomUUID();
  const names = [...new Set(lines.map(([name]) => name))];
  const db = connectTo(dataDir);
  const addSpeaker = db.prepare('insert into speakers (recording_id, id, name, seconds) values (?, ?, ?, ?)');
  const addSegment = db.prepare(
    'insert into segments (recording_id, speaker_id, start, "end", text) values (?, ?, ?, ?, ?)',
  );
  const insert = db.transaction(() => {
    db.prepare(
      `insert into recordings (id, owner_id, storage_key, title, status, source, is_sealed, is_text_only, created_at, held_at, duration)
       select ?, id, ?, ?, 'ready', 'file', 1, 1, ?, ?, ? from users where username = ?`,
    ).run(id, id, title, Date.now(), Date.now(), lines.length * SECONDS_PER_LINE, username);
    for (const [speakerId, name] of names.entries()) {
      addSpeaker.run(id, speakerId, name, lines.filter(([one]) => one === name).length * SECONDS_PER_LINE);
    }
    for (const [index, [name, text]] of lines.entries()) {
      addSegment.run(id, names.indexOf(name), index * SECONDS_PER_LINE, (index + 1) * SECONDS_PER_LINE, text);
    }
  });
  insert.immediate();
  db.close();
  return id;
}

/** Gives a meeting's words evenly spread times, as a model would have. Every tenth word of a passage is doubtful. */
export function addWordTimes(dataDir: string, id: string): void {
  const db = connectTo(dataDir);
  const rows = db.prepare('select id, start, "end", text from segments where recording_id = ?').all(id);
  const update = db.prepare('update segments set words = ? where id = ?');
  const updateAll = db.transaction(() => {
    for (const row of rows as { id: number; start: number; end: number; text: string }[]) {
      const words = retime([], row.text, row).map((word, index) => ({ ...word, is_doubtful: index % 10 === 3 }));
      update.run(writeWords({ ...row, words }), row.id);
    }
  });
  updateAll.immediate();
  db.close();
}

const SPEAKERS = ['Amara', 'Jonas', 'Mei', 'Rafael'];
const SENTENCES = [
  'We moved the billing service to cooper netties last week, and nothing has fallen over so far.',
  'That sounds right to me.',
  'The part I am less sure about is the migration, because two of the larger customers still use the old export and nobody has told them.',
  'Could you send the numbers round before Friday, so that we can all read them first?',
  'I would rather ship the smaller change now and come back to the rest once we have heard from support.',
];

/** Four hours of made-up talk, at about 160 words a minute. Each line ends with its number. */
export function fourHours(): Line[] {
  return Array.from({ length: (4 * 3600) / SECONDS_PER_LINE }, (_, index) => [
    SPEAKERS[Math.floor(index * 0.6) % SPEAKERS.length] ?? '',
    `${SENTENCES[index % SENTENCES.length]} (${index})`,
  ]);
}
