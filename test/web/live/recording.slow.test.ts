import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from 'vitest';
import { button, expectAccessible, expectText, signIn } from '../../support/browser.ts';
import { OWNER, startServer } from '../../support/server.ts';
import {
  addNote,
  BYTES_A_SECOND,
  describeWithMicrophone,
  endSource,
  startRecording,
  storedSamples,
  Tap,
} from '../recorder.ts';

const FINISH = '**/finish';

describeWithMicrophone('a recording that meets trouble', (openPage) => {
  let server;
  let owner;
  let context;
  let page;
  let tap: Tap;
  let finishes;

  const shown = () => expectText(page.getByRole('main'));
  const meetings = async (client = owner) => (await client.get('/recordings')).body.items;
  const notesOf = async (id) => (await owner.get(`/recordings/${id}/live-notes`)).body.items.map(({ text }) => text);

  async function record(seconds) {
    await startRecording(page, 'Trouble');
    await tap.hear(seconds);
  }

  /** The page's call to finish is held back meanwhile, because only until then are the exact samples kept. */
  async function expectFinishedWhole({ tracks = ['mic'], from = 0, mayLack = 0 } = {}) {
    await expect.poll(() => finishes.length).toBe(1);
    const [{ id }] = await meetings();
    const { lengths } = finishes[0].request().postDataJSON();
    expect(Object.keys(lengths)).toEqual(tracks);
    for (const track of tracks) {
      const [stored, captured] = [await storedSamples(owner, id, track), tap.samples(track).subarray(from)];
      expect(stored.length).toBe(lengths[track]);
      expect(Math.abs(captured.length - stored.length)).toBeLessThanOrEqual(mayLack);
      expect(stored.some((byte) => byte !== 0)).toBe(true);
      expect(stored.compare(captured.subarray(0, stored.length))).toBe(0);
    }
    await finishes[0].continue();
    const finished = await owner.processed(id);
    expect(finished).toMatchObject({ status: 'ready', takes_audio: false });
    expect(finished.duration).toBeCloseTo(lengths.mic / BYTES_A_SECOND, 1);
    await expect.poll(heldInBrowser).toBe(0);
    return finished;
  }

  function heldInBrowser() {
    return page.evaluate(async () => {
      const result = (request) =>
        new Promise((done) => request.addEventListener('success', () => done(request.result)));
      const db = await result(indexedDB.open('subrosa-outbox'));
      const count = (name) => result(db.transaction(name).objectStore(name).count());
      return (await count('blocks')) + (await count('manifests'));
    });
  }

  async function expireSignIn() {
    const [{ value }] = await context.cookies();
    await server.client({ cookie: value }).post('/login/logout');
    await page.getByRole('dialog').waitFor();
  }

  async function openTab() {
    const tab = await context.newPage();
    tab.on('dialog', (dialog) => dialog.accept());
    await tab.goto(server.url);
    await tab.getByRole('heading', { name: 'Meetings' }).waitFor();
    return tab;
  }

  beforeAll(async () => {
    server = await startServer();
    owner = await server.setUp();
  });
  beforeEach(async () => {
    context = (await openPage('about:blank', await server.client().signIn(OWNER))).context();
    tap = await new Tap().attach(context);
    finishes = [];
    await context.route(FINISH, (route) => finishes.push(route));
    page = await openTab();
  });
  afterEach(async () => {
    await context.close();
    for (const { id } of await meetings()) await owner.delete(`/recordings/${id}`);
  });
  afterAll(() => server?.stop());

  test('it begins, goes on and stops with the network gone, which comes back twice', async () => {
    await page.getByRole('link', { name: 'Record', exact: true }).click();
    await page.getByRole('meter').waitFor();
    await page.getByRole('link', { name: 'Meetings' }).click();
    await context.setOffline(true);
    await record(1.5);
    await shown().toMatch(/of audio is waiting in this browser/);
    await context.setOffline(false);
    await shown().not.toContain('is waiting');
    await context.setOffline(true);
    await addNote(page, 'Written offline');
    await page.getByRole('switch').check();
    await tap.hear(1.5);
    await button(page, 'Stop').click();
    await page.getByRole('timer').waitFor({ state: 'detached' });
    await context.setOffline(false);
    const { id, shared_microphone } = await expectFinishedWhole();
    expect(shared_microphone).toBe(true);
    expect(await notesOf(id)).toEqual(['Written offline']);
  });

  test('the sign-in expires mid-meeting', async () => {
    await record(1.5);
    await expireSignIn();
    await tap.hear(1);
    await expectAccessible(page);
    await signIn(page.getByRole('dialog'), OWNER);
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    await button(page, 'Stop').click();
    await expectFinishedWhole();
  });

  test('it begins while signed out, and waits for its own user while another signs in', async () => {
    const other = await owner.addUser();
    await expireSignIn();
    await button(page, 'Record now, send later').click();
    await tap.hear(2);
    await signIn(page.getByRole('dialog'), other.credentials);
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    await shown().toContain('Bring in your first meeting');
    await shown().not.toMatch(/interrupted|waiting/);
    await button(page, 'Sign out').click();
    await signIn(page, OWNER);
    await expect.poll(async () => finishes.length + (await button(page, 'Finish').count())).toBe(1);
    if (finishes.length === 0) await button(page, 'Finish').click();
    await expectFinishedWhole({ mayLack: BYTES_A_SECOND / 2 });
    expect(await meetings(other)).toEqual([]);
  });

  test('after a reload with audio unsent, it is continued from where it was', async () => {
    await record(1.5);
    await context.route('**/tracks/*', (route) => route.abort());
    await page.getByLabel('Add a note').fill('Half a no');
    await tap.hear(1.5);
    await page.reload();
    await button(page, 'Continue recording').waitFor();
    const { end, blocks } = tap;
    const countBefore = blocks.mic.length;
    await button(page, 'Continue recording').click();
    await context.unroute('**/tracks/*');
    await tap.hear(1.5);
    expect(end - blocks.mic[countBefore].offset).toBeLessThanOrEqual(BYTES_A_SECOND / 2);
    expect(await page.getByLabel('Add a note').inputValue()).toBe('Half a no');
    await button(page, 'Stop').click();
    await expectFinishedWhole();
  });

  test('a second tab leaves it alone until the first is closed, and then finishes it', async () => {
    const first = page;
    await record(1.5);
    page = await openTab();
    await shown().toContain('Being recorded');
    await context.route('**/tracks/*', (route) => route.abort());
    await tap.hear(2);
    expect(await button(page, 'Continue recording').count()).toBe(0);
    await first.close();
    await shown().toContain('was interrupted');
    await expectAccessible(page);
    await context.unroute('**/tracks/*');
    await button(page, 'Finish').click();
    await expectFinishedWhole({ mayLack: BYTES_A_SECOND / 2 });
  });

  test('paused time is cut out, and Stop works while paused', async () => {
    await record(1.5);
    await button(page, 'Pause').click();
    await expect.poll(async () => (await meetings()).length).toBe(1);
    const [{ id }] = await meetings();
    const sentEnd = async () => (await owner.get(`/recordings/${id}/tracks/mic`)).body.ranges[0]?.end;
    await expect.poll(async () => (await sentEnd()) === tap.end).toBe(true);
    const pausedAt = tap.end;
    await page.waitForTimeout(700);
    expect(tap.end).toBe(pausedAt);
    await button(page, 'Resume').click();
    await tap.hear(1);
    await button(page, 'Pause').click();
    await button(page, 'Stop').click();
    await expectFinishedWhole();
  });

  test('devices are changed, lost and found, and sharing begins late and ends', async () => {
    await record(1);
    await button(page, 'Share tab or system audio').click();
    await page.getByLabel('Microphone', { exact: true }).selectOption({ index: 1 });
    await tap.hear(1);
    await endSource(page, 'mic');
    await shown().toContain('the default one is in use');
    await endSource(page, 'system');
    await shown().toContain('Sharing has ended');
    await page.evaluate(() => Object.assign(window, { hasNoDevices: true }).hasNoDevices);
    await endSource(page, 'mic');
    await shown().toContain('No microphone was found');
    await tap.hear(1);
    expect(tap.blocks.mic.at(-1).bytes.every((byte) => byte === 0)).toBe(true);

    await page.evaluate(() => {
      window.hasNoDevices = false;
      navigator.mediaDevices.dispatchEvent(new Event('devicechange'));
    });
    await button(page, 'Share again').click();
    await shown().not.toMatch(/No microphone|Sharing has ended/);
    await tap.hear(1);
    expect(tap.blocks.mic.at(-1).bytes.some((byte) => byte !== 0)).toBe(true);
    await button(page, 'Stop').click();
    await expectFinishedWhole({ tracks: ['mic', 'system'] });
    expect(finishes[0].request().postDataJSON().starts).toEqual({ mic: 0, system: tap.blocks.system[0].offset });
  });

  test('with the server’s disk and the browser’s storage both full, audio waits in memory', async () => {
    await record(1.5);
    await context.route('**/tracks/*', (route) =>
      route.fulfill({ status: 507, json: { code: 'disk_full', detail: '' } }),
    );
    await tap.hear(1);
    await page.evaluate(() => {
      IDBObjectStore.prototype.put = () => {
        throw new DOMException('', 'QuotaExceededError');
      };
    });
    await shown().toMatch(/only in memory.*disk is full/s);
    await tap.hear(1);
    await context.unroute('**/tracks/*');
    await button(page, 'Stop').click();
    await expectFinishedWhole();
  });

  test('when the browser’s storage cannot even be read, audio is sent from memory', async () => {
    await record(1.5);
    await page.evaluate(() => {
      const { getAll, put } = IDBObjectStore.prototype;
      const fail = () => {
        throw new DOMException('', 'UnknownError');
      };
      Object.assign(IDBObjectStore.prototype, { getAll: fail, put: fail });
      window.mendStorage = () => Object.assign(IDBObjectStore.prototype, { getAll, put });
    });
    await tap.hear(2);
    await button(page, 'Stop').click();
    await expect.poll(() => finishes.length).toBe(1);
    await page.evaluate(() => void window.mendStorage());
    await expectFinishedWhole();
  });

  test('when the meeting is deleted elsewhere, what the browser holds is kept as a new one', async () => {
    await record(2);
    await expect.poll(async () => (await meetings()).length).toBe(1);
    await owner.delete(`/recordings/${(await meetings())[0].id}`);
    await button(page, 'Keep as a new meeting').waitFor();
    const refusedBy = tap.end;
    await button(page, 'Keep as a new meeting').click();
    await tap.hear(1);
    await button(page, 'Stop').click();
    await expect.poll(() => finishes.length).toBe(1);
    const from = tap.end - finishes[0].request().postDataJSON().lengths.mic;
    expect(from).toBeLessThan(refusedBy);
    await expectFinishedWhole({ from });
  });

  test('another device’s meeting can be finished here, and if it failed, played and retried', async () => {
    await context.unroute(FINISH);
    const id = await owner.createRecording();
    await owner.putPiece(id, 0, Buffer.alloc(2 * BYTES_A_SECOND), 'mic');
    await page.goto(`${server.url}/meetings/${id}`);
    await button(page, 'Finish now').click();
    await shown().toContain('No speech found');
    expect(await owner.recording(id)).toMatchObject({ status: 'ready', takes_audio: true });

    server.sql(`update recordings set status = 'failed', error = 'The model failed.' where id = ?`, id);
    await page.reload();
    await shown().toContain('The model failed.');
    await button(page, 'Play').click();
    await expect.poll(() => page.locator('audio').evaluate((audio) => audio.currentTime)).toBeGreaterThan(0);
    await button(page, 'Retry').click();
    await shown().toContain('No speech found');
  });
});
