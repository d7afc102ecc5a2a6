import { randomUUID } from 'node:crypto';
import { inBatches } from '../../src/server/platform/database.ts';
import { EVERYTHING } from '../../src/server/platform/locks.ts';
import type { Database, Transaction } from '../../src/server/platform/tables.ts';
import { write } from '../../src/server/platform/transactions.ts';

const MEETINGS = 2000;
const SEGMENTS_AN_HOUR = 300;
export const TAGS = 20;
export const PEOPLE = 50;
const SPEAKERS = 4;
const WORDS_A_SEGMENT = 30;
const VOCABULARY = 30_000;
/** The guest owns one meeting in this many. */
const GUEST_EVERY = 100;
const SYLLABLES = [...'tnsrldmkbp'].flatMap((consonant) => [...'aeiou'].map((vowel) => consonant + vowel));
const FIRST_HELD_AT = Date.UTC(2022, 0, 1);
const HOUR_MS = 3_600_000;

/** Rank 0 is the commonest. Common words are short, and begin many longer ones, as "the" begins "there". */
export function wordOf(rank: number): string {
  const syllable = SYLLABLES[rank % SYLLABLES.length] ?? '';
  const rest = Math.floor(rank / SYLLABLES.length);
  return `${syllable}h${rest === 0 ? '' : wordOf(rest - 1)}`;
}

const WORDS = Array.from({ length: VOCABULARY }, (_, rank) => wordOf(rank));
let seed = 1;

function random(): number {
  seed = (seed * 48_271) % 2_147_483_647;
  return seed / 2_147_483_647;
}

/** Zipf's law: a word's frequency is inverse to its rank. */
export function randomText(length: number): string {
  return Array.from({ length }, () => WORDS[Math.floor(VOCABULARY ** random()) - 1]).join(' ');
}

/** The words are folded already, so they go into the entries as they are. */
export async function addTranscript(tx: Transaction, recording_id: string, hours: number): Promise<void> {
  const seconds = 3600 / SEGMENTS_AN_HOUR;
  const segments = Array.from({ length: hours * SEGMENTS_AN_HOUR }, (_, n) => ({
    recording_id,
    speaker_id: n % SPEAKERS,
    start: n * seconds,
    end: (n + 1) * seconds,
    text: randomText(WORDS_A_SEGMENT),
  }));
  for (const batch of inBatches(segments)) await tx.insertInto('segments').values(batch).execute();
  await tx
    .insertInto('search_entries')
    .columns(['recording_id', 'segment_id', 'words'])
    .expression(
      tx.selectFrom('segments').select(['recording_id', 'id', 'text']).where('recording_id', '=', recording_id),
    )
    .execute();
}

/** Dates are in no order, as after importing an archive. */
export async function addMeeting(tx: Transaction, owner_id: string, n: number, hours: number): Promise<string> {
  const id = randomUUID();
  const title = randomText(4);
  const held_at = FIRST_HELD_AT + Math.floor(random() * 4 * 365 * 24) * HOUR_MS;
  await tx
    .insertInto('recordings')
    .values({ id, owner_id, storage_key: id, title, status: 'ready', created_at: held_at, held_at, is_text_only: 1 })
    .execute();
  const speakers = Array.from({ length: SPEAKERS }, (_, speaker) => ({
    recording_id: id,
    id: speaker,
    name: `Person ${(n + speaker * 7) % PEOPLE}`,
  }));
  await tx.insertInto('speakers').values(speakers).execute();
  await tx
    .insertInto('tags')
    .values({ recording_id: id, tag: `tag${n % TAGS}` })
    .execute();
  await tx.insertInto('search_entries').values({ recording_id: id, words: title }).execute();
  await addTranscript(tx, id, hours);
  return id;
}

/** The guest's few meetings are shared with the owner, who can so read them all. */
export async function fillLibrary(db: Database, ownerId: string, guestId: string): Promise<void> {
  const numbers = Array.from({ length: MEETINGS }, (_, n) => n);
  for (const batch of inBatches(numbers, 100)) {
    await write(db, EVERYTHING, async (tx) => {
      for (const n of batch) {
        const isGuests = n % GUEST_EVERY === 0;
        const recording_id = await addMeeting(tx, isGuests ? guestId : ownerId, n, 1);
        if (isGuests)
          await tx.insertInto('shares').values({ recording_id, user_id: ownerId, role: 'viewer' }).execute();
      }
    });
  }
}
