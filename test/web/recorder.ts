import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect } from 'vitest';
import { button, describeInBrowser } from '../support/browser.ts';
import { temporaryFolder } from '../support/server.ts';
import { repeatedSentence } from '../support/spoken.ts';

const WAV_HEADER_BYTES = 44;
export const BYTES_A_SECOND = 32_000;

/** A test group whose Chromium hears a sentence, again and again, on every microphone. */
export function describeWithMicrophone(title, body) {
  const speech = join(temporaryFolder(), 'speech.wav');
  const args = [
    '--use-fake-device-for-media-stream',
    '--use-fake-ui-for-media-stream',
    `--use-file-for-fake-audio-capture=${speech}`,
  ];
  describeInBrowser(
    title,
    (openPage) => {
      beforeAll(() => writeFileSync(speech, repeatedSentence(1)));
      afterAll(() => rmSync(join(speech, '..'), { recursive: true }));
      body(openPage);
    },
    args,
  );
}

/** Runs in the page. Copies out each block as it leaves the audio thread, and keeps the streams within a test's reach. */
function installTap() {
  if (location.href === 'about:blank') return;
  window.AudioWorkletNode = class extends AudioWorkletNode {
    constructor(...details) {
      super(...details);
      this.port.addEventListener('message', ({ data: { block } }) => {
        for (const [track, samples] of Object.entries(block?.tracks ?? {})) {
          window.onCaptured(track, block.offset, btoa(String.fromCharCode(...new Uint8Array(samples.buffer))));
        }
      });
    }
  };
  window.streams = {};
  for (const [track, method] of Object.entries({ mic: 'getUserMedia', system: 'getDisplayMedia' })) {
    const open = navigator.mediaDevices[method].bind(navigator.mediaDevices);
    navigator.mediaDevices[method] = async (constraints) => {
      if (window.hasNoDevices) throw new DOMException('', 'NotFoundError');
      window.streams[track] = await open(constraints);
      return window.streams[track];
    };
  }
}

/** What the pages of one browser profile captured, seen before the app stores or sends any of it. */
export class Tap {
  blocks = { mic: [], system: [] };

  async attach(context) {
    await context.exposeFunction('onCaptured', (track, offset, base64) => {
      this.blocks[track].push({ offset, bytes: Buffer.from(base64, 'base64') });
    });
    await context.addInitScript(installTap);
    return this;
  }

  get end() {
    const last = this.blocks.mic.at(-1);
    return last ? last.offset + last.bytes.length : 0;
  }

  samples(track) {
    const all = Buffer.alloc(this.end);
    for (const { offset, bytes } of this.blocks[track]) bytes.copy(all, offset);
    return all;
  }

  /** Waits until this much more has been captured. */
  async hear(seconds) {
    const target = this.end + seconds * BYTES_A_SECOND;
    await expect.poll(() => this.end).toBeGreaterThanOrEqual(target);
  }
}

export async function storedSamples(client, id, track) {
  const { status, bytes } = await client.get(`/recordings/${id}/audio?track=${track}`);
  expect(status).toBe(200);
  return bytes.subarray(WAV_HEADER_BYTES);
}

export async function startRecording(page, title) {
  await page.getByRole('link', { name: 'Record', exact: true }).click();
  await page.getByLabel('Title').fill(title);
  await button(page, 'Start recording').click();
  await button(page, 'Pause').waitFor();
}

export async function addNote(page, text) {
  await page.getByLabel('Add a note').fill(text);
  await page.keyboard.press('Enter');
}

/** Does to a track what the browser does when its device is unplugged, or sharing is ended. */
export function endSource(page, track) {
  return page.evaluate((name) => {
    const [source] = window.streams[name].getAudioTracks();
    source.stop();
    source.dispatchEvent(new Event('ended'));
  }, track);
}
