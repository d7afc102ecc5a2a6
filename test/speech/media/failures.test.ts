import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { describe, test } from 'vitest';
import { packagePath } from '../../../src/package-files.ts';
import { decodeMedia } from '../../../src/speech/media/index.ts';
import { decode, fixture, likeness, RATE, sentence, sourceOf, sparseSource, wav, wavHeader } from './support.ts';

const cut = (file: Buffer) => file.subarray(0, Math.floor(file.length * 0.7));

describe.concurrent('a file that cannot be used', () => {
  test.for([
    ['no bytes', Buffer.alloc(0), 'empty_file', /empty/],
    ['text', Buffer.from('Minutes of the meeting.\n'.repeat(500)), 'not_media', /not an audio or video file/],
    ['a PNG', fixture('picture.png'), 'not_media', /not an audio/],
    ['an AVIF', fixture('picture.avif'), 'not_media', /not an audio/],
    ['a silent film', fixture('no-audio.mp4'), 'no_audio_track', /no audio track/],
    ['a WAV header alone', wavHeader(0), 'no_audio_track', /empty/],
    ['an MP4 cut before its index', cut(fixture('index-last.m4a')), 'damaged_media', /no index/],
    ['a file cut in its header', fixture('voice.opus').subarray(0, 60), 'damaged_media', /cut short/],
    [
      'a list of files',
      Buffer.from(`ffconcat version 1.0\nfile '${packagePath('test/fixtures/sentence.wav')}'\n`),
      'not_media',
      /not an audio/,
    ],
  ] as const)('%s is refused with the cause', async ([, bytes, code, message], { expect }) => {
    await expect(decodeMedia(sourceOf(bytes))).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
  });

  test('a playlist reaches no server', async ({ expect, onTestFinished }) => {
    let connections = 0;
    const server = createServer((socket) => {
      connections++;
      socket.destroy();
    }).listen(0, '127.0.0.1');
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/a.mp3`;
    const playlist = Buffer.from(`#EXTM3U\n#EXT-X-TARGETDURATION:3\n#EXTINF:3,\n${url}\n#EXT-X-ENDLIST\n`);
    await expect(decode(playlist)).rejects.toMatchObject({ code: 'not_media' });
    expect(connections).toBe(0);
  });

  test('a stated duration over the limit is refused before any samples', async ({ expect }) => {
    const size = 13 * 3600 * RATE * 2;
    await expect(decodeMedia(sparseSource(44 + size, [[0, wavHeader(size)]]))).rejects.toMatchObject({
      code: 'too_long',
      message: expect.stringContaining('12 hours'),
    });
  });
});

describe.concurrent('a truncated file', () => {
  test.for(['wav', 'cover.mp3', 'index-first.m4a', 'voice.opus', 'browser.webm', 'adts.aac', 'windows.wma'])(
    '%s gives what can be read, with a warning',
    async (name, { expect }) => {
      const { samples, seconds, warning } = await decode(cut(name === 'wav' ? wav() : fixture(name)));
      expect(seconds).toBeGreaterThan(0.9);
      expect(likeness(samples, sentence.subarray(0, 0.9 * RATE))).toBeGreaterThan(0.9);
      expect(warning).toMatch(/cut short/);
    },
  );
});
