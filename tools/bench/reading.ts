import { execFileSync } from 'node:child_process';
import { type BrowserContext, chromium, type Page } from 'playwright-core';
import { percentile, report } from './figures.ts';
import { fourHours, insertMeeting } from './made-up-meeting.ts';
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

async function open(context: BrowserContext, url: string): Promise<{ page: Page; milliseconds: number }> {
  const page = await context.newPage();
  await page.addInitScript(NOTE_FIRST_PAINT);
  await page.goto(url, { waitUntil: 'commit' });
  return { page, milliseconds: await page.evaluate<number>('painted') };
}

/** How soon a four-hour transcript is on the screen of a new tab, and how evenly it scrolls. Needs Chromium. */
export async function benchReading(): Promise<void> {
  const executablePath = execFileSync('sh', ['-c', 'command -v chromium || command -v google-chrome'])
    .toString()
    .trim();
  await withServer(async ({ url, dataDir, signedIn }) => {
    const lines = fourHours();
    const id = insertMeeting(dataDir, 'owner', 'Four hours', lines);
    const address = `${url.replace('127.0.0.1', 'localhost')}/meetings/${id}`;
    const browser = await chromium.launch({
      executablePath,
      args: ['--disable-gpu', '--disable-background-networking'],
    });
    try {
      const viewport = { width: 1280, height: 800 };
      const context = await browser.newContext({ ignoreHTTPSErrors: true, viewport, extraHTTPHeaders: signedIn });
      const openings: number[] = [];
      while (openings.length < OPENINGS) {
        const { page, milliseconds } = await open(context, address);
        openings.push(milliseconds);
        await page.close();
      }
      const gaps = await (await open(context, address)).page.evaluate<number[]>(TIME_FRAMES);
      const both = (values: number[], percent: number): string =>
        `${percentile(values, 50).toFixed(0)} ms, ${percentile(values, percent).toFixed(0)} ms`;
      report(
        `Opening four hours (${lines.length} passages) in a new tab: median, slowest of ${OPENINGS}`,
        both(openings, 100),
      );
      report(`Time between frames, scrolling ${PIXELS_PER_FRAME} px a frame: median, 95th percentile`, both(gaps, 95));
    } finally {
      await browser.close();
    }
  });
}
