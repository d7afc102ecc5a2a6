import type { ByteSource } from '../../byte-source.ts';
import { SpeechError } from '../errors.ts';
import { MediaProcess } from './media-process.ts';
import type { Arrangement, DecodedMedia, MediaOptions } from './types.ts';

/** Decodes any supported file to sounds that run side by side; the same file always gives the same samples. See docs/developing/speech.md. */
export async function decodeSeparately(
  source: ByteSource,
  arrangement: Arrangement,
  { signal }: MediaOptions = {},
): Promise<DecodedMedia<Int16Array[]>> {
  if (source.size === 0) throw new SpeechError('empty_file', 'The file is empty (0 bytes).');
  let statedDuration: number | null = null;
  let dateTags: string[] = [];
  let fraction = 0;
  let warning: string | null = null;

  async function* decode(): AsyncGenerator<Int16Array[], void> {
    const child = new MediaProcess({ type: 'decode', size: source.size, arrangement }, signal);
    try {
      let message = await child.receive();
      for (; message.type !== 'done'; message = await child.receive()) {
        if (message.type === 'read') {
          const { offset, length } = message;
          child.send(await child.unlessStopped(() => source.read(offset, length)));
        } else if (message.type === 'opened') {
          ({ statedDuration, dateTags } = message);
          yield [];
        } else if (message.type === 'samples') {
          fraction = Math.max(fraction, message.fraction);
          // The copy owns its memory, so the reader may keep or transfer it.
          yield message.sounds.map((samples) => samples.slice());
        }
      }
      fraction = 1;
      warning = message.warning;
    } finally {
      child.stop();
    }
  }

  const samples = decode();
  // Takes the empty chunk that marks the opening, so that an unusable file is refused here.
  await samples.next();
  return { statedDuration, dateTags, samples, fraction: () => fraction, warning: () => warning };
}

/** Decodes a file to the one sound that is played. */
export async function decodeMedia(source: ByteSource, options?: MediaOptions): Promise<DecodedMedia> {
  const media = await decodeSeparately(source, 'mix', options);
  const sounds = media.samples[Symbol.asyncIterator]();
  // Not a generator: one that has not begun would not pass on that its reader has left.
  const mix: AsyncIterator<Int16Array> = {
    async next() {
      const next = await sounds.next();
      return next.done ? next : { value: next.value[0] ?? new Int16Array() };
    },
    async return() {
      await sounds.return?.();
      return { done: true, value: undefined };
    },
  };
  return { ...media, samples: { [Symbol.asyncIterator]: () => mix } };
}
