import { expect, onTestFinished, test } from 'vitest';
import { startCompanion } from '../support/companion.ts';
import { createFirefoxProfile, describeWithFirefox, launchFirefox } from '../support/firefox.ts';
import { sharedServer } from '../support/lifetimes.ts';
import { OWNER } from '../support/server.ts';

const field = (page, label) => page.locator(`::-p-xpath(//input[@id=//label[.="${label}"]/@for])`);
const expectShown = (page) => expect.poll(() => page.evaluate(() => document.body.textContent));

describeWithFirefox('the Companion, from Firefox', () => {
  const shared = sharedServer();

  test('C5 pairing fails before Enable Firefox Support, and works after it, with a restart and a fresh code', async () => {
    const { server, owner } = shared;
    const companion = await startCompanion();
    onTestFinished(() => companion.stop());
    const profile = createFirefoxProfile(companion.home, server);
    const pairings = async () => (await owner.get('/companion/pairings')).body.items;

    async function openSettings() {
      const page = await (await launchFirefox(companion.home, profile)).newPage();
      await page.goto(`${server.url}/settings/companion`);
      return page;
    }

    async function enterCode(page, code) {
      await page.locator('summary').click();
      await field(page, 'Port').fill(String(companion.port));
      await field(page, 'Pairing code').fill(code);
      await page.keyboard.press('Enter');
    }

    await companion.command('repair');
    const before = await openSettings();
    await field(before, 'Username').fill(OWNER.username);
    await field(before, 'Password').fill(OWNER.password);
    await before.keyboard.press('Enter');
    const oldCode = await companion.actions.startPairing();
    await enterCode(before, oldCode);
    await expectShown(before).toContain('No Companion answered');
    expect(await pairings()).toEqual([]);

    expect((await companion.command('firefox')).stdout).toContain('Restart Firefox');
    expect((await companion.submitCode(owner, oldCode)).status).not.toBe(200);
    await before.browser().close();

    const after = await openSettings();
    await enterCode(after, await companion.actions.startPairing());
    await expectShown(after).toMatch(/Ready\s*This computer/);
    expect(await pairings()).toHaveLength(1);
  });
});
