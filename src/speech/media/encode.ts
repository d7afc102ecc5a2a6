import { SAMPLE_RATE } from '../../protocol/limits.ts';
import { MediaProcess } from './media-process.ts';
import type { EncodedOpus, MediaOptions } from './types.ts';

// Anything shorter than one packet is padded with silence, since players refuse a stream without sound.
const PACKET_SAMPLES = SAMPLE_RATE / 50;

/** Encodes 16 kHz samples, interleaved if of several channels, as Ogg Opus, handing `write` the file in order, one awaited chunk at a time. */
export async function encodeOpus(
  samples: AsyncIterable<Int16Array>,
  write: (bytes: Buffer) => Promise<void>,
  { signal, channels = 1 }: MediaOptions & { channels?: number } = {},
): Promise<EncodedOpus> {
  let sampleCount = 0;

  async function* nonEmptyChunks(): AsyncGenerator<Int16Array, void> {
    for await (const chunk of samples) {
      sampleCount += chunk.length;
      if (chunk.length > 0) yield chunk;
    }
    if (sampleCount < channels * PACKET_SAMPLES) yield new Int16Array(channels * PACKET_SAMPLES - sampleCount);
  }

  const chunks = nonEmptyChunks();
  const child = new MediaProcess({ type: 'encode', channels }, signal);
  try {
    const nextChunk = async (): Promise<Int16Array> =>
      (await child.unlessStopped(() => chunks.next())).value ?? new Int16Array();
    // Reading begins before anything can fail in the child, because only a reader that has begun can leave.
    let chunk = await nextChunk();
    for (let message = await child.receive(); message.type !== 'done'; message = await child.receive()) {
      if (message.type === 'pull') {
        child.send(new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength));
        chunk = await nextChunk();
      } else if (message.type === 'encoded') {
        const bytes = Buffer.from(message.bytes);
        await child.unlessStopped(() => write(bytes));
      }
    }
    return { duration: sampleCount / channels / SAMPLE_RATE };
  } finally {
    child.stop();
    // Not awaited: after an abort the source may be stuck, and the first error is the one to report.
    chunks.return().catch(() => {});
  }
}
