import type { ByteSource } from '../../byte-source.ts';
import { PCM_BYTES_PER_SECOND, SAMPLE_RATE } from '../../protocol/limits.ts';

const WAV_HEADER_BYTES = 44;

/** A view of the same memory. Every platform that the speech library supports is little-endian. */
export function toSamples(bytes: Buffer): Int16Array {
  return new Int16Array(bytes.buffer, bytes.byteOffset, bytes.length / 2);
}

/** The sum of runs that are equally long. */
export function mixSamples(tracks: Int16Array[]): Int16Array {
  const sums = new Int16Array(tracks[0]?.length ?? 0);
  for (const samples of tracks) {
    for (let n = 0; n < sums.length; n++)
      sums[n] = Math.max(-32_768, Math.min(32_767, (sums[n] ?? 0) + (samples[n] ?? 0)));
  }
  return sums;
}

/** The same stretch of each track. */
export function readSideBySide(tracks: ByteSource[], offset: number, length: number): Promise<Int16Array[]> {
  return Promise.all(tracks.map(async (track) => toSamples(await track.read(offset, length))));
}

/** The sum of PCM tracks that all have `size` bytes. */
export function mixOf(tracks: ByteSource[], size: number): ByteSource {
  return {
    size,
    async read(offset, length) {
      // A range may begin or end inside a sample.
      const [start, end] = [offset - (offset % 2), Math.min(size, offset + length + ((offset + length) % 2))];
      const mix = mixSamples(await readSideBySide(tracks, start, Math.max(0, end - start)));
      return Buffer.from(mix.buffer).subarray(offset - start, offset - start + length);
    },
  };
}

export function wavHeader(dataBytes: number, channels = 1): Buffer {
  const header = Buffer.alloc(WAV_HEADER_BYTES);
  header.write('RIFF');
  header.writeUInt32LE(WAV_HEADER_BYTES - 8 + dataBytes, 4);
  header.write('WAVEfmt ', 8);
  header.writeUInt32LE(16, 16); // The size of this chunk.
  header.writeUInt16LE(1, 20); // PCM.
  header.writeUInt16LE(channels, 22);
  header.writeUInt32LE(SAMPLE_RATE, 24);
  header.writeUInt32LE(channels * PCM_BYTES_PER_SECOND, 28);
  header.writeUInt16LE(2 * channels, 32); // Bytes in a sample of all channels.
  header.writeUInt16LE(16, 34); // Bits in a sample.
  header.write('data', 36);
  header.writeUInt32LE(dataBytes, 40);
  return header;
}

export function asWav(pcm: ByteSource): ByteSource {
  const header = wavHeader(pcm.size);
  return {
    size: header.length + pcm.size,
    async read(offset, length) {
      const fromHeader = header.subarray(offset, offset + length);
      return Buffer.concat([
        fromHeader,
        await pcm.read(Math.max(0, offset - header.length), length - fromHeader.length),
      ]);
    },
  };
}
