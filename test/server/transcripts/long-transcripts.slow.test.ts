// Long transcripts are read in pages, and written and erased in slices. None of that may show.
import fc from 'fast-check';
import { sql } from 'kysely';
import { expect, test } from 'vitest';
import { createRecording } from '../../../src/server/library/create.ts';
import { write } from '../../../src/server/platform/transactions.ts';
import { searchMeetings } from '../../../src/server/search/search.ts';
import { lookUp } from '../../../src/server/search/word-index.ts';
import { catchUpIndex, putOffIndexing } from '../../../src/server/search-index/backlog.ts';
import { PAGE_SEGMENTS } from '../../../src/server/transcripts/pages.ts';
import { readTranscriptJson } from '../../../src/server/transcripts/queries.ts';
import { addSegments, findVoicedSegments, removeSegments } from '../../../src/server/transcripts/segments.ts';
import { ON_POSTGRES } from '../../support/server.ts';
import { withServices } from '../../support/services.ts';

const segmentOf = (start, text) => ({ speaker_id: 0, start, end: start + 1, text, utterances: [] });

async function newMeeting(services) {
  const user = { id: 'u', username: 'u', username_key: 'u', password_hash: '', role: 'owner', created_at: 0 };
  await services.db.insertInto('users').values(user).execute();
  const recording = await createRecording(services, user.id, {});
  await services.db.insertInto('speakers').values({ recording_id: recording.id, id: 0, name: 'Ana' }).execute();
  return recording;
}

test('pages lose and repeat nothing, also where segments start together, and a change between two is not mixed in', () =>
  withServices(async (services) => {
    const { db } = services;
    const recording = await newMeeting(services);
    const segments = Array.from({ length: 2 * PAGE_SEGMENTS }, (_, n) => segmentOf(Math.floor(n / 300), `old ${n}`));
    await write(db, [], (tx) => addSegments(tx, recording.id, segments));
    const textsOf = (rows) => rows.map(({ text }) => text);
    const read = async (from) => textsOf(JSON.parse(await readTranscriptJson(from, recording, 'u')).segments);
    expect(await read(db)).toEqual(textsOf(segments));
    expect(textsOf(await findVoicedSegments(db, recording.id, [2, 0, 2]))).toEqual(
      textsOf(segments.filter(({ start }) => start % 2 === 0)),
    );

    let queries = 0;
    const changingAfterFirstPage = db.withPlugin({
      transformQuery: ({ node }) => node,
      async transformResult({ result }) {
        if (queries++ > 0) return result;
        await db.updateTable('segments').set({ text: 'new' }).execute();
        await db.updateTable('recordings').set({ revision: 1 }).execute();
        return result;
      },
    });
    expect(await read(changingAfterFirstPage)).toEqual(segments.map(() => 'new'));
  }));

test('a search of a very long meeting gives its matches in the order of time', () =>
  withServices(async (services) => {
    const { db } = services;
    const { id } = await newMeeting(services);
    const segments = Array.from({ length: 11_000 }, (_, n) =>
      segmentOf(11_000 - n, n % 1000 === 999 ? 'pelican' : 'gull'),
    );
    await write(db, [], (tx) => addSegments(tx, id, segments));
    const { items } = await searchMeetings(db, 'u', { q: 'pelican', offset: 0 });
    expect(items.map(({ start }) => start)).toEqual(Array.from({ length: 11 }, (_, n) => 1 + 1000 * n));
  }));

test('a reader is answered during a write, and sees none of it', () =>
  withServices(async (services) => {
    const { db } = services;
    await newMeeting(services);
    const names = (from) => from.selectFrom('speakers').select('name').execute();
    await write(db, [], async (tx) => {
      await tx.updateTable('speakers').set({ name: 'Ben' }).execute();
      expect([await names(db), await names(tx)]).toEqual([[{ name: 'Ana' }], [{ name: 'Ben' }]]);
    });
    expect(await names(db)).toEqual([{ name: 'Ben' }]);
  }));

test('the index has exactly the stored words once it has caught up, whatever was put off and in whichever order', () =>
  withServices(async (services) => {
    const { db } = services;
    const { id } = await newMeeting(services);
    const words = ['ant', 'bee', 'cow'];
    const change = fc.record({
      isPutOff: fc.boolean(),
      removed: fc.nat(4),
      added: fc.array(fc.constantFrom(...words), { maxLength: 4 }),
    });
    async function apply(tx, { isPutOff, removed, added }) {
      if (isPutOff) await putOffIndexing(tx, 1000);
      // The newest go, so that SQLite gives their ids out again.
      const newest = await tx.selectFrom('segments').select('id').orderBy('id', 'desc').limit(removed).execute();
      await removeSegments(
        tx,
        newest.map((row) => row.id),
      );
      await addSegments(
        tx,
        id,
        added.map((word) => segmentOf(0, word)),
      );
    }
    const property = fc.asyncProperty(fc.array(change, { maxLength: 6 }), async (changes) => {
      for (const one of changes) await write(db, [], (tx) => apply(tx, one));
      await catchUpIndex(db);
      for (const word of words) {
        const entries = await db
          .selectFrom('search_entries')
          .select('id')
          .where('words', '=', word)
          .orderBy('id')
          .execute();
        expect((await lookUp(db, [{ words: [word], isPrefix: false }], [id])).flat()).toEqual(
          entries.map((row) => row.id),
        );
      }
    });
    await fc.assert(property, { seed: 12, numRuns: 30 });
    if (!ON_POSTGRES) await sql`insert into search_index (search_index) values ('integrity-check')`.execute(db);
  }));
