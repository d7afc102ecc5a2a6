import { expect, test } from 'vitest';
import { button, describeInBrowser, expectAccessible, expectText } from '../../support/browser.ts';
import { sharedServer } from '../../support/lifetimes.ts';
import { freePort } from '../../support/server.ts';
import { beginPairing, confirmedPairing, namedToken, secondSession } from '../../support/ways-in.ts';

const TEMPORARY = 'borrowed umbrella stand';

describeInBrowser('what sign-ins made', (openPage) => {
  const shared = sharedServer();
  const dialog = (page, name) => page.getByRole('dialog', { name });
  const settings = (tab, client) => openPage(`${shared.server.url}/settings/${tab}`, client);
  const device = async (name) => ({ name, port: await freePort() });

  async function remove(page, action, name) {
    await button(page, `${action} ${name}`).click();
    await button(dialog(page, `${action} “${name}”?`), action).click();
    await button(page, `${action} ${name}`).waitFor({ state: 'detached' });
  }

  test('T10 revoking a token lists what it made, and each thing can be removed there', async () => {
    const { owner } = shared;
    const [admin, victim, friend] = [await owner.addUser('admin'), await owner.addUser(), await owner.addUser()];
    const stolen = await namedToken(admin, 'Leaked');
    const planted = await stolen.addUser('admin');
    const [token, pairing] = [
      await namedToken(planted, 'Spare key'),
      await confirmedPairing(planted, await device('Attic')),
    ];
    await stolen.post('/invitations', { role: 'admin' });
    await stolen.patch(`/users/${friend.user.id}`, { role: 'admin' });
    await stolen.patch(`/users/${victim.user.id}`, { password: TEMPORARY });

    const page = await settings('security', admin);
    await remove(page, 'Revoke', 'Leaked');
    await button(page, 'Revoke Attic').waitFor();
    await expectAccessible(page);
    await remove(page, 'Revoke', 'Attic');
    await remove(page, 'Revoke', 'Spare key');
    expect([await token.status(), await pairing.confirm()]).toEqual([401, 401]);
    await remove(page, 'Withdraw', 'New administrator');
    await remove(page, 'Undo', friend.user.username);
    await remove(page, 'Deactivate', planted.user.username);
    await button(page, `Reset again ${victim.user.username}`).click();
    await page.getByLabel('Temporary password').fill('seven lanterns by the weir');
    await button(page, 'Reset password').click();
    await expectText(dialog(page, 'These still stand')).toContain('Nothing still stands.');
    expect([await planted.status(), (await friend.get('/users/me')).body.role]).toEqual([401, 'user']);
  });

  test('T10 signing out, here or everywhere else, shows what stays', async () => {
    const user = await shared.owner.addUser();
    await confirmedPairing(await secondSession(user), await device('Theirs'));
    await confirmedPairing(user, await device('Mine'));
    const page = await settings('security', user);
    await button(page, 'Sign out everywhere else').click();
    await button(page, 'Sign out others').click();
    await expectText(dialog(page, 'These still stand')).toMatch(/Mine.*Theirs/s);
    await button(page, 'Done').click();

    await button(page.getByRole('banner'), 'Sign out').click();
    await expectText(dialog(page, 'Before you sign out')).toMatch(/^(?!.*Theirs).*Mine/s);
    await button(dialog(page, 'Before you sign out'), 'Sign out').click();
    await button(page, 'Sign in').waitFor();
  });

  test('C23 C2 an unconfirmed pairing is shown, never probed, and an admin can revoke it', async () => {
    const user = await shared.owner.addUser();
    const [unconfirmed, confirmed] = [await device('Pending'), await device('Desk')];
    const pending = await beginPairing(user, unconfirmed);
    await confirmedPairing(user, confirmed);
    const page = await settings('companion', user);
    const asked = [];
    page.on('request', (request) => {
      if (request.url().endsWith('/local-tokens')) asked.push(request.postDataJSON().pairing_id);
    });
    await page.reload();
    await expectText(page.getByRole('region', { name: 'Paired computers' })).toMatch(/Pending\s*Not confirmed/);
    await expect.poll(() => asked.length).toBeGreaterThan(0);
    await expectAccessible(page);

    const admin = await settings('users', shared.owner);
    await button(admin, `Manage ${user.user.username}`).click();
    await admin.getByRole('menuitem', { name: 'Paired computers' }).click();
    await button(admin, 'Revoke Pending').waitFor();
    await expectAccessible(admin);
    expect(asked).not.toContain(pending.id);
    await remove(admin, 'Revoke', 'Pending');
    expect(await pending.confirm()).toBe(401);
  });
});
