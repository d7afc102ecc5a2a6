import { afterAll, beforeAll, expect, test } from 'vitest';
import { startCompanion } from '../support/companion.ts';
import { startFrontedServer } from '../support/front.ts';

let fronts;
let companion;

beforeAll(async () => {
  const [old, next] = await Promise.all([startFrontedServer(), startFrontedServer()]);
  fronts = { old, new: next };
  companion = await startCompanion();
});
afterAll(() => Promise.all([companion.stop(), fronts.old.stop(), fronts.new.stop()]));

/** Where the Companion can be controlled from, and where it is still listed. */
async function standing() {
  const result = { controls: [], listed: [] };
  for (const [name, front] of Object.entries(fronts)) {
    if ((await companion.control(front.owner, 'status:read')).status === 200) result.controls.push(name);
    result.listed.push(...(await front.pairings()).map(() => name));
  }
  return result;
}

test.for([
  ['before', 'redeem', 'old'],
  ['after', 'redeem', 'old'],
  ['before', 'confirm', 'new'],
  ['after', 'confirm', 'new'],
  ['before', 'disconnect', 'new'],
  ['after', 'disconnect', 'new'],
])('C10 killed %s the server handles %s, only the %s pairing works', async ([when, step, survivor]) => {
  await companion.pair(fronts.old.owner);
  await expect.poll(standing).toEqual({ controls: ['old'], listed: ['old'] });

  const front = step === 'disconnect' ? fronts.old : fronts.new;
  front.onRequest = (path, moment) => path === `/companion/${step}` && moment === when && companion.kill('SIGKILL');
  await companion.submitCode(fronts.new.owner, await companion.actions.startPairing());
  expect(await companion.exited).toEqual([null, 'SIGKILL']);
  front.onRequest = () => false;

  await companion.start();
  await expect.poll(standing).toEqual({ controls: [survivor], listed: [survivor] });
  expect((await companion.actions.status()).backend).toBe(fronts[survivor].server.origin);
});

test('C10 C23 if the unconfirmed pairing expires while the Companion is down, the old one comes back', async () => {
  await companion.pair(fronts.old.owner);
  await expect.poll(standing).toEqual({ controls: ['old'], listed: ['old'] });
  fronts.new.onRequest = (path) => path === '/companion/confirm' && companion.kill('SIGKILL');
  await companion.submitCode(fronts.new.owner, await companion.actions.startPairing());
  await companion.exited;
  fronts.new.onRequest = () => false;
  fronts.new.server.sql('update pairings set created_at = created_at - 600000');
  const asked = fronts.new.requests.length;
  await companion.start();
  await expect.poll(() => fronts.new.requests.slice(asked).map(({ path }) => path)).toContain('/companion/disconnect');
  await expect.poll(standing).toEqual({ controls: ['old'], listed: ['old'] });
});
