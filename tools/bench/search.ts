import { EVERYTHING } from '../../src/server/platform/locks.ts';
import { write } from '../../src/server/platform/transactions.ts';
import { openDatabase } from '../open-database.ts';
import { percentile, report, timeOf } from './figures.ts';
import { type Case, LISTS, SEARCHES } from './search-cases.ts';
import { addMeeting, fillLibrary } from './search-library.ts';
import { benchMeaning } from './search-meaning.ts';
import { type BenchServer, type Call, withServer } from './server.ts';

const REQUESTS = 40;
const GUEST = { username: 'guest', password: 'seven herons on the weir' };

async function slowTime(call: Call, cases: Case[]): Promise<string> {
  const times: number[] = [];
  for (const pathOf of cases) {
    for (let n = 0; n < REQUESTS; n++) times.push(await timeOf(200, () => call('GET', pathOf(n))));
  }
  return `${percentile(times, 95).toFixed(0)} ms`;
}

/** Adds the guest and the meetings, and gives the id of one more that lasts four hours. */
async function seed({ call, dataDir }: BenchServer): Promise<string> {
  const ownerId: string = JSON.parse((await call('GET', '/users/me')).text).id;
  await call('POST', '/users', GUEST);
  const db = openDatabase(dataDir);
  try {
    const guest = await write(db, [], (tx) =>
      tx
        .updateTable('users')
        .set({ must_change_password: 0 })
        .where('username', '=', GUEST.username)
        .returning('id')
        .executeTakeFirstOrThrow(),
    );
    await fillLibrary(db, ownerId, guest.id);
    return await write(db, EVERYTHING, (tx) => addMeeting(tx, ownerId, 0, 4));
  } finally {
    await db.destroy();
  }
}

export function benchSearch(): Promise<void> {
  return withServer(async (server) => {
    const longMeeting = await seed(server);
    const call = server.newClient();
    const { access_token } = JSON.parse((await call('POST', '/login/access-token', GUEST)).text);
    const asGuest: Call = (method, path) => call(method, path, undefined, { authorization: `Bearer ${access_token}` });

    for (const [what, pathOf] of Object.entries(SEARCHES)) report(`Search: ${what}`, await slowTime(call, [pathOf]));
    report(
      'Search: all of these, for a user with 20 of the meetings',
      await slowTime(asGuest, Object.values(SEARCHES)),
    );
    for (const [what, pathOf] of Object.entries(LISTS)) report(`List: ${what}`, await slowTime(call, [pathOf]));
    report('List: all of these, for that user', await slowTime(asGuest, Object.values(LISTS)));
    await benchMeaning(server);
    const erasing = await timeOf(200, () => call('DELETE', `/recordings/${longMeeting}`));
    report('Erasing a four-hour meeting (once)', `${erasing.toFixed(0)} ms`);
  });
}
