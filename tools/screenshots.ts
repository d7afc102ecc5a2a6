// `npm run screenshots` takes the steps of docs/using/first-meeting.md on a new server, and saves the pictures in
// docs/images. It needs Chromium, and FFmpeg to make the files small.
import { readFileSync } from 'node:fs';
import { chromium, type Locator, type Page } from 'playwright-core';
import { packagePath } from '../src/package-files.ts';
import { whileServing, withDataFolder } from './bench/server.ts';
import { findChromium } from './find-chromium.ts';
import { ffmpeg } from './fixtures/ffmpeg.ts';

interface Transcript {
  segments: { text: string }[];
}

const FIRST_RUN_PASSWORD = 'a set-up secret';
const PASSWORD = 'plum orchard at dusk';
const SPEAKER_NAMES = ['Chair', 'Developer', 'Researcher'];
/** The one whose mistakes the manual quotes. */
const PICTURED_PASSAGE = 3;
const WINDOW = { width: 1280, height: 800 };
const TO_PALETTE = 'split[picture][copy];[copy]palettegen[palette];[picture][palette]paletteuse=dither=none';

function button(page: Page, name: string): Locator {
  return page.getByRole('button', { name, exact: true });
}

/** Saves the window down to `height`. */
async function savePicture(page: Page, name: string, height = WINDOW.height): Promise<void> {
  await page.mouse.move(0, 0);
  const input = await page.screenshot({ animations: 'disabled', clip: { x: 0, y: 0, width: WINDOW.width, height } });
  const path = packagePath('docs', 'images', `${name}.png`);
  ffmpeg(['-i', '-', '-vf', TO_PALETTE], path, input);
  console.log(path);
}

async function createAccount(page: Page): Promise<void> {
  await page.getByLabel('First-run password').fill(FIRST_RUN_PASSWORD);
  await page.getByLabel('Username').fill('owner');
  await page.getByLabel('Password', { exact: true }).fill(PASSWORD);
  await page.getByLabel('Repeat password').fill(PASSWORD);
  await button(page, 'Create account').click();
  await page.getByRole('button', { name: /^Download \d/ }).waitFor();
  await savePicture(page, 'welcome', 540);
  await button(page, 'Not now').click();
}

async function nameMeetingAndSpeakers(page: Page): Promise<void> {
  await page.getByRole('tab', { name: 'Speakers' }).click();
  await page.getByRole('heading', { level: 1 }).getByRole('button').click();
  await page.getByLabel('Title').fill('Website launch');
  await page.keyboard.press('Enter');
  await button(page, 'Website launch').waitFor();

  for (const [index, name] of SPEAKER_NAMES.entries()) {
    await button(page, `Speaker ${index + 1}`).click();
    await page.getByLabel('Speaker’s name').fill(name);
    if (index === 1) await savePicture(page, 'naming', 480);
    await page.keyboard.press('Enter');
    await button(page, name).waitFor();
  }
}

/** Types the sample's script over each passage that differs from it. */
async function correctTranscript(page: Page): Promise<void> {
  const script: Transcript = JSON.parse(readFileSync(packagePath('test', 'fixtures', 'sample-meeting.json'), 'utf8'));
  const response = await page.request.get(`${page.url().replace('/meetings/', '/api/v1/recordings/')}/transcript`);
  const heard: Transcript = await response.json();
  if (heard.segments.length !== script.segments.length) throw new Error('The passages are not those of the script.');

  await button(page, 'Edit').click();
  const transcript = page.getByRole('region', { name: 'Transcript' });
  for (const [index, { text }] of heard.segments.entries()) {
    const said = script.segments[index]?.text ?? '';
    if (text === said) continue;
    await transcript.getByText(text).click();
    if (index === PICTURED_PASSAGE) await savePicture(page, 'correcting', 644);
    await page.getByLabel('Passage', { exact: true }).fill(said);
    await button(page, 'Save').click();
    await button(page, 'Save').waitFor({ state: 'hidden' });
  }
  await button(page, 'Done').click();
}

async function readNotes(page: Page): Promise<void> {
  // A fresh page has no Undo buttons, and shows the notes.
  await page.reload();
  await page.getByText('Picked from the transcript’s own sentences.').waitFor();
  await page.evaluate('scrollTo(0, 0)');
  await savePicture(page, 'meeting');
}

async function searchAndExport(page: Page): Promise<void> {
  await page.keyboard.press('/');
  await page.getByRole('searchbox').fill('calendar');
  await page.getByText('3 matches').waitFor();
  await savePicture(page, 'search', 520);

  await page.getByRole('link', { name: /Developer/ }).click();
  await button(page, 'Export').click();
  const word = page.getByRole('menuitem', { name: 'Word document' });
  await word.waitFor();
  await savePicture(page, 'export', 396);
  await Promise.all([page.waitForEvent('download'), word.click()]);
}

async function prepareToRecord(page: Page): Promise<void> {
  await page.getByRole('link', { name: 'Record', exact: true }).click();
  await page.getByLabel('Microphone level').waitFor();
  await page.getByText('Allow the microphone').waitFor({ state: 'hidden' });
  await savePicture(page, 'record', 704);
}

async function walkThrough(url: string): Promise<void> {
  const madeUpMicrophone = ['--use-fake-device-for-media-stream', '--use-fake-ui-for-media-stream'];
  const browser = await chromium.launch({
    executablePath: findChromium(),
    args: ['--disable-gpu', '--disable-lcd-text', ...madeUpMicrophone],
  });
  try {
    const page = await browser.newPage({ ignoreHTTPSErrors: true, viewport: WINDOW, locale: 'en-GB' });
    page.setDefaultTimeout(60_000);
    await page.goto(url.replace('127.0.0.1', 'localhost'));
    await createAccount(page);
    await button(page, 'Try the sample meeting').click();
    await nameMeetingAndSpeakers(page);
    await correctTranscript(page);
    await readNotes(page);
    await searchAndExport(page);
    await prepareToRecord(page);
  } finally {
    await browser.close();
  }
}

await withDataFolder((dataDir) =>
  whileServing(dataDir, ({ url }) => walkThrough(url), { settings: { FIRST_RUN_PASSWORD } }),
);
