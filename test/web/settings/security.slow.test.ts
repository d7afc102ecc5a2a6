import { readFileSync } from 'node:fs';
import { TOTP } from 'otpauth';
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { button, describeInBrowser, expectAccessible, expectText, signIn } from '../../support/browser.ts';
import { fixture } from '../../support/client.ts';
import { forgeRequests, serveForeignPage } from '../../support/foreign-page.ts';
import { sharedServer } from '../../support/lifetimes.ts';
import { STORY, step } from '../../support/step.ts';

const GUEST = { username: 'guest', password: 'seven lanterns by the weir' };
const SECOND_PASSWORD = 'quiet harbour in november';
const TEMPORARY_PASSWORD = 'borrowed umbrella stand';

describeInBrowser('account security', (openPage) => {
  const shared = sharedServer();
  const guest = { ...GUEST };
  let admin: Page;
  let page: Page;

  const dialog = (on) => on.getByRole('dialog').last();
  const section = (on, name) => on.getByRole('region', { name, exact: true });
  const openTab = (on, name) => on.getByRole('link', { name, exact: true }).click();
  const shownSecret = (on) => dialog(on).locator('code[translate="no"]').innerText();
  const browserClient = async (on = page) => shared.server.client({ cookie: (await on.context().cookies())[0]?.value });

  async function submit(scope, fields, buttonName) {
    for (const [label, value] of Object.entries(fields)) await scope.getByLabel(label, { exact: true }).fill(value);
    await button(scope, buttonName).click();
  }

  async function finish(on, fields, buttonName) {
    await submit(dialog(on), fields, buttonName);
    await on.getByRole('dialog').waitFor({ state: 'detached' });
  }

  async function manageGuest(action, fields = {}) {
    await button(admin, 'Manage guest').click();
    await admin.getByRole('menuitem', { name: action }).click();
    await finish(admin, fields, action);
  }

  const newPassword = (password) => ({ 'New password': password, 'Repeat password': password });

  async function openUsers() {
    admin = await openPage(`${shared.server.url}/settings/users`, shared.owner);
  }

  test('the owner looks after a guest’s account, from invitation to deactivation', STORY, async () => {
    await openUsers();

    await step('an invitation link makes one account, also for someone who has to sign out first', async () => {
      await button(admin, 'Invite someone').click();
      await button(admin, 'Create link').click();
      const link = await shownSecret(admin);
      await finish(admin, {}, 'Done');
      await button(admin, 'Withdraw').waitFor();
      await expectAccessible(admin);

      page = await openPage(link, await shared.server.client().signIn(shared.owner.credentials));
      await button(page, 'Sign out and join').click();
      await page.getByLabel('Password', { exact: true }).fill(guest.password);
      await button(page, 'Show password').click();
      expect(await page.getByLabel('Password', { exact: true }).getAttribute('type')).toBe('text');
      await expectAccessible(page);
      await submit(page, { Username: guest.username, 'Repeat password': guest.password }, 'Create account');
      await expectText(page.getByRole('main')).toContain('Bring in your first meeting');
      expect(page.url()).toBe(`${shared.server.url}/`);

      await page.goto(link);
      await expectText(page.getByRole('heading')).toBe('This invitation does not work');
      await page.goto(`${shared.server.url}/settings/users`);
      await expectText(page.getByRole('main')).toMatch(
        /General\s+Glossary\s+Notes\s+Security\s+Companion\s+For administrators only/,
      );
    });

    await step('an API token is shown once, works, and stops when it is revoked', async () => {
      await openTab(page, 'Security');
      await button(page, 'New token').click();
      await submit(dialog(page), { Name: 'Backup', 'Your password': 'not my password' }, 'Create token');
      await expectText(dialog(page).getByRole('alert')).toMatch(/password/i);
      await submit(dialog(page), { 'Your password': guest.password }, 'Create token');
      const bearer = await shownSecret(page);
      await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
      await button(page, 'Copy').click();
      await expect.poll(() => page.evaluate(() => navigator.clipboard.readText())).toBe(bearer);
      await finish(page, {}, 'Done');
      expect(JSON.stringify([await page.content(), await page.context().storageState()])).not.toContain(bearer);

      const script = shared.server.client({ bearer });
      expect(await script.status()).toBe(200);
      await button(page, 'Revoke Backup').click();
      await finish(page, {}, 'Revoke');
      await expectText(section(page, 'API tokens')).toContain('You have no API tokens');
      expect(await script.status()).toBe(401);
    });

    await step('a new password and "Sign out everywhere else" end other sessions, and keep this one', async () => {
      let other = await shared.server.client().signIn(guest);
      await button(page, 'Change password').click();
      await finish(page, { 'Current password': guest.password, ...newPassword(SECOND_PASSWORD) }, 'Change password');
      guest.password = SECOND_PASSWORD;
      expect(await other.status()).toBe(401);

      // The list is asked for with the old cookie, and refused only after the new one has come.
      other = await shared.server.client().signIn(guest);
      const stale = await browserClient();
      await openTab(page, 'General');
      const held = new Promise((resolve) => page.route('**/users/me/totp', resolve, { times: 1 }));
      await openTab(page, 'Security');
      await button(page, 'Sign out everywhere else').click();
      await finish(page, {}, 'Sign out others');
      const { status, text } = await stale.get('/users/me/totp');
      await (await held).fulfill({ status, body: text });

      await button(page, 'Set up').waitFor();
      expect([status, await other.status(), await (await browserClient()).status()]).toEqual([401, 401, 200]);
      expect(await page.getByRole('dialog').count()).toBe(0);
      await expectAccessible(page);
    });

    await step(
      'a password that an admin set must be replaced first, in the middle of a task and on arrival',
      async () => {
        await button(page, 'New token').click();
        await page.getByLabel('Name').fill('Half typed');
        await page.getByLabel('Your password').fill(GUEST.password);
        await admin.reload();
        await manageGuest('Reset password', { 'Temporary password': TEMPORARY_PASSWORD });
        // Not a real click, because the sign-in dialog may already cover the button.
        await button(page, 'Create token').dispatchEvent('click');
        await signIn(page.getByRole('dialog', { name: 'Sign in again' }), { ...guest, password: TEMPORARY_PASSWORD });
        await page.getByRole('dialog', { name: 'Choose your own password' }).waitFor();

        const arrival = await page.context().newPage();
        await arrival.goto(shared.server.url);
        await expectText(arrival.getByRole('heading')).toBe('Choose your own password');
        await expectAccessible(arrival);
        await arrival.close();

        guest.password = GUEST.password;
        await submit(
          dialog(page),
          { 'Temporary password': TEMPORARY_PASSWORD, ...newPassword(guest.password) },
          'Change password',
        );
        await finish(page, {}, 'Done');
        await expectText(section(page, 'API tokens')).toContain('Half typed');
      },
    );

    await step('after enrolment, signing in takes a code, or a recovery code', async () => {
      await button(page, 'Set up').click();
      await submit(dialog(page), { 'Your password': guest.password }, 'Continue');
      const authenticator = new TOTP({ secret: await shownSecret(page) });
      await page.getByRole('img', { name: 'QR code of the key' }).waitFor();
      await expectAccessible(page);
      await submit(dialog(page), { Code: authenticator.generate() }, 'Turn on');
      const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Download').click()]);
      const codes = await shownSecret(page);
      expect(readFileSync(await download.path(), 'utf8')).toBe(`${codes}\n`);
      await finish(page, {}, 'Done');
      const [recoveryCode, ...spare] = codes.split('\n');

      await page.context().clearCookies();
      await page.reload();
      await signIn(page, guest);
      await submit(page, { Code: 'wrong' }, 'Sign in');
      await expectText(page.getByRole('alert')).toMatch(/code/i);
      // The present code was spent on enrolment.
      await submit(page, { Code: authenticator.generate({ timestamp: Date.now() + 30_000 }) }, 'Sign in');
      await button(page, 'Turn off').waitFor();

      await openTab(page, 'General');
      await manageGuest('Sign out everywhere');
      await page.getByRole('link', { name: 'Security' }).dispatchEvent('click');
      await signIn(dialog(page), guest);
      await finish(page, { Code: recoveryCode }, 'Sign in');
      await expectText(section(page, 'Two-step sign-in')).toContain(`${spare.length} codes left`);
    });

    await step('deactivating a user locks their open page', async () => {
      await manageGuest('Deactivate');
      await expectText(section(admin, 'Users')).toMatch(/guest\s*Deactivated/);
      await expect
        .poll(() => admin.evaluate(() => document.activeElement.ariaLabel), { timeout: 10_000 })
        .toBe('Manage guest');
      await page.getByRole('dialog', { name: 'Sign in again' }).waitFor();
      expect(await (await browserClient()).status()).toBe(401);
    });

    await step('the audit trail can be filtered, and the signing keys are listed', async () => {
      const events = admin.getByRole('listitem');
      await openTab(admin, 'Audit trail');
      await admin.getByLabel('Action', { exact: true }).selectOption('User deactivated');
      await expect
        .poll(() => events.allInnerTexts())
        .toEqual([expect.stringMatching(/User deactivated\s+owner → guest/)]);
      await expectAccessible(admin);
      await admin.getByLabel('To', { exact: true }).fill('2020-01-01');
      await expectText(section(admin, 'Audit trail')).toContain('No event matches');

      await openTab(admin, 'Signing keys');
      const { items } = (await shared.owner.get('/system/keys')).body;
      await expectText(admin.getByRole('main')).toMatch(
        new RegExp(`${items[0].kid}\\s*Active.*subrosa keys rotate`, 's'),
      );
      await expectAccessible(admin);
    });
  });

  test.for([
    ['localhost', 'untrusted_origin'],
    ['127.0.0.1', 'unauthenticated'],
  ])('O2 a page on another port of %s changes nothing and reads nothing', async ([host, refusal]) => {
    const api = `${shared.server.url}/api/v1`;
    // Signed in by the browser itself, so that the cookie has the server's own attributes.
    const foreign = await openPage(`${shared.server.url}/api/health`);
    const signInCall = {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(shared.owner.credentials),
    };
    await foreign.evaluate(async (call) => void (await fetch('/api/v1/login/session', call)), signInCall);
    const victim = await browserClient(foreign);
    await foreign.goto(`https://${host}:${await serveForeignPage(shared.server)}`);

    const paths = [
      '/recordings',
      '/recordings/sample',
      '/recordings/import',
      '/users/me/sessions/revoke-all',
      '/login/logout',
    ];
    const read = await foreign.evaluate(forgeRequests, {
      writes: paths.map((path) => api + path),
      reads: [`${api}/users/me`, `${shared.server.url}/settings`],
      audio: [...fixture('dialogue.opus')],
    });
    expect(read).toEqual([]);
    expect(foreign.frames().filter((frame) => frame.url().startsWith(shared.server.url))).toEqual([]);

    // Only a request that carried the cookie gets as far as the origin check.
    await foreign.setContent(`<form method="post" action="${api}/recordings/sample"><button>Go</button></form>`);
    const [answer] = await Promise.all([
      foreign.waitForEvent(
        'response',
        (response) => response.frame() === foreign.mainFrame() && response.request().isNavigationRequest(),
      ),
      button(foreign, 'Go').click(),
    ]);
    const { code } = await answer.json();
    const { cookie } = await browserClient(foreign);
    await foreign.context().close();

    expect(await victim.status()).toBe(200);
    expect(cookie).toBe(victim.cookie);
    expect((await victim.get('/recordings')).body.items).toEqual([]);
    expect(code).toBe(refusal);
  });

  test('a user can be added, and the last owner is told why they cannot step down', async () => {
    await openUsers();
    await button(admin, 'Add user').click();
    await admin.getByLabel('Role').selectOption('Administrator');
    await finish(admin, { Username: 'deputy', 'Temporary password': TEMPORARY_PASSWORD }, 'Add user');
    await expectText(section(admin, 'Users')).toMatch(/deputy\s+Administrator · Has a temporary password/);

    await button(admin, 'Manage owner').click();
    await admin.getByRole('menuitem', { name: 'Change role' }).click();
    await admin.getByRole('combobox').selectOption('User');
    await button(admin, 'Change role').click();
    await expectText(dialog(admin).getByRole('alert')).toMatch(/owner/);
    await finish(admin, {}, 'Cancel');
  });

  test('the system page shows the queue, storage and how data is kept', async () => {
    await openUsers();
    await openTab(admin, 'System');
    await expectText(section(admin, 'Storage')).toMatch(/disk has .* free.*owner\s+\d+ meeting/s);
    await expectText(section(admin, 'This installation')).toMatch(/Audio\s*Encrypted/);
    await expectAccessible(admin);
  });
});
