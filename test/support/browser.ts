import { createHash, X509Certificate } from 'node:crypto';
import axe from 'axe-core';
import type { Browser } from 'playwright-core';
import { afterAll, afterEach, beforeAll, expect, onTestFinished } from 'vitest';
import { CHROMIUM, launchChromium } from './chromium.ts';
import { describeWith } from './programs.ts';

const SCREEN = { viewport: { width: 1280, height: 800 }, reducedMotion: 'reduce' };

async function prepareContext(context, client, problems) {
  context.setDefaultTimeout(60_000);
  context.on('weberror', (error) => problems.push(`Page error: ${error.error().stack}`));
  await context.exposeFunction('reportViolation', (text) => problems.push(`CSP violation: ${text}`));
  await context.addInitScript(() =>
    addEventListener('securitypolicyviolation', (event) =>
      reportViolation(`${event.violatedDirective} ${event.blockedURI}`),
    ),
  );
  if (client) {
    const cookie = { name: '__Host-session', value: client.cookie, domain: 'localhost', path: '/', secure: true };
    await context.addCookies([cookie]);
  }
}

export function describeWithChromium(title, body) {
  describeWith('Chromium', CHROMIUM, title, body);
}

/**
 * A Chromium for the current test, signed in as `client`, that checks certificates: it accepts the key of the client's
 * server, and otherwise only what the NSS database under `home` trusts.
 */
export async function strictChromium(home, client, extraArgs = []) {
  const key = new X509Certificate(client.server.certificate).publicKey.export({ type: 'spki', format: 'der' });
  const serverKey = `--ignore-certificate-errors-spki-list=${createHash('sha256').update(key).digest('base64')}`;
  const env = { PATH: process.env.PATH, HOME: home };
  const browser = await launchChromium([serverKey, ...extraArgs], env);
  const problems = [];
  onTestFinished(async () => {
    await browser.close();
    if (problems.length > 0) throw new Error(problems.join('\n'));
  });
  const context = await browser.newContext(SCREEN);
  await prepareContext(context, client, problems);
  return context;
}

/** A test group with one Chromium. Its body is given `openPage`; a page error or CSP violation fails the running test. */
export function describeInBrowser(title, body, extraArgs = []) {
  describeWithChromium(title, () => {
    const problems = [];
    let browser: Browser;

    beforeAll(async () => {
      browser = await launchChromium(extraArgs);
    });
    afterEach(() => {
      if (problems.length > 0) throw new Error(problems.splice(0).join('\n'));
    });
    afterAll(() => browser?.close());

    /** A page with a profile of its own, signed in as `client` if one is given. */
    body(async function openPage(url, client) {
      const context = await browser.newContext({ ignoreHTTPSErrors: true, ...SCREEN });
      await prepareContext(context, client, problems);
      const page = await context.newPage();
      await page.goto(url);
      return page;
    });
  });
}

export function button(scope, name) {
  return scope.getByRole('button', { name, exact: true });
}

export function expectText(locator) {
  return expect.poll(async () => (await locator.allInnerTexts()).join('\n'));
}

export async function signIn(scope, { username, password }) {
  await scope.getByLabel('Username').fill(username);
  await scope.getByLabel('Password').fill(password);
  await button(scope, 'Sign in').click();
}

/** Presses a button that opens the file chooser, and chooses these files. */
export async function chooseFiles(page, buttonName, files) {
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), button(page, buttonName).click()]);
  await chooser.setFiles(Object.entries(files).map(([name, buffer]) => ({ name, buffer, mimeType: '' })));
}

async function seriousViolations(page) {
  // Evaluated, not added as a script, which the CSP would refuse.
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ preload: false, resultTypes: ['violations'] }));
  return violations
    .filter(({ impact }) => ['serious', 'critical'].includes(impact))
    .flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`));
}

/** Checks the screen with axe-core as it is, and again in the dark at a phone's width, where it must also fit. */
export async function expectAccessible(page) {
  const viewport = page.viewportSize();
  expect(await seriousViolations(page)).toEqual([]);
  await page.emulateMedia({ colorScheme: 'dark' });
  await page.setViewportSize({ width: 390, height: 800 });
  expect(await seriousViolations(page)).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(390);
  await page.emulateMedia({ colorScheme: 'light' });
  await page.setViewportSize(viewport);
}
