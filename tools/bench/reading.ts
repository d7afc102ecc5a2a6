import { type BrowserContext, chromium, type Page } from 'playwright-core';
import { findChromium } from '../find-chromium.ts';
import { percentile, report } from './figures.ts';
import { addWordTimes, fourHours, insertMeeting } from './made-up-meeting.ts';
import { withServer } from './server.ts';

const OPENINGS = 7;
const FRAMES = 300;
const PIXELS_PER_FRAME = 60;

// Scripts for the page are text, since these tools are compiled without the browser's types.
const NOTE_FIRST_PAINT = `window.painted = new Promise((resolve) => {
  const look = () => document.querySelector('[aria-label=Transcript] [data-index]')
    ? setTimeout(() => resolve(performance.now()))
    : requestAnimationFrame(look);
  look();
})`;
const OPEN_FROM_LIST = `(() => {
  const pressed = performance.now();
  document.querySelector('main a[href^="/meetings/"]').click();
  return painted.then((time) => time - pressed);
})()`;
const TIME_FRAMES = `(async () => {
  const gaps = [];
  for (let last = await new Promise(requestAnimationFrame); gaps.length < ${FRAMES}; ) {
    scrollBy(0, ${PIXELS_PER_FRAME});
    const now = await new Promise(requestAnimationFrame);
    gaps.push(now - last);
    last = now;
  }
  return gaps;
})()`;

async function open(context: BrowserContext, url: string): Promise<Page> {
  const page = await context.newPage();
  await page.addInitScript(NOTE_FIRST_PAINT);
  await page.goto(url, { waitUntil: 'commit' });
  return page;
}

async function timeOpenings(context: BrowserContext, url: string, ready: string, script: string): Promise<number[]> {
  const times: number[] = [];
  while (times.length < OPENINGS) {
    const page = await open(context, url);
    await page.locator(ready).first().waitFor();
    times.push(await page.evaluate<number>(script));
    await page.close();
  }
  return times;
}

function medianAnd(percent: number, values: number[]): string {
  return `${percentile(values, 50).toFixed(0)} ms, ${percentile(values, percent).toFixed(0)} ms`;
}

/** How soon a four-hour transcript is on the screen, and how evenly it scrolls. Needs Chromium. */
export async function benchReading(): Promise<void> {
  const executablePath = findChromium();
  await withServer(async ({ url, dataDir, signedIn }) => {
    const lines = fourHours();
    const id = insertMeeting(dataDir, 'owner', 'Four hours', lines);
    addWordTimes(dataDir, id);
    const home = url.replace('127.0.0.1', 'localhost');
    const address = `${home}/meetings/${id}`;
    const browser = await chromium.launch({
      executablePath,
      args: ['--disable-gpu', '--disable-background-networking'],
    });
    try {
      const viewport = { width: 1280, height: 800 };
      const context = await browser.newContext({ ignoreHTTPSErrors: true, viewport, extraHTTPHeaders: signedIn });
      const fromList = await timeOpenings(context, home, 'main a[href^="/meetings/"]', OPEN_FROM_LIST);
      const inNewTab = await timeOpenings(context, address, 'html', 'painted');
      const page = await open(context, address);
      await page.evaluate('painted');
      const gaps = await page.evaluate<number[]>(TIME_FRAMES);
      report(
        `Opening four hours (${lines.length} passages) from the list: median, slowest of ${OPENINGS}`,
        medianAnd(100, fromList),
      );
      report('The same in a new tab, with the whole app to load', medianAnd(100, inNewTab));
      report(
        `Time between frames, scrolling ${PIXELS_PER_FRAME} px a frame: median, 95th percentile`,
        medianAnd(95, gaps),
      );
    } finally {
      await browser.close();
    }
  });
}
