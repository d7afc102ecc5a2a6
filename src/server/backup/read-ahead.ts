import type { BlobStore } from '../platform/blobs.ts';

const BLOBS_AHEAD = 16;
const SMALL_BYTES = 1024 ** 2;

interface SizedBlob {
  key: string;
  size: number;
}

/** For reading these blobs in this order. The next small ones are fetched early: a live hour has 7,200 of them. */
export function readingAhead(blobs: BlobStore, inOrder: SizedBlob[]): BlobStore {
  const places = new Map(inOrder.map(({ key }, place) => [key, place]));
  let fetched = new Map<string, Promise<Buffer>>();

  function fetchWhole({ key, size }: SizedBlob): Promise<Buffer> {
    const whole = blobs.read(key, 0, size);
    // A failure is reported when its turn comes.
    whole.catch(() => undefined);
    return whole;
  }

  return {
    ...blobs,
    async read(key, offset, length) {
      const place = places.get(key) ?? inOrder.length;
      const next = inOrder.slice(place, place + BLOBS_AHEAD).filter(({ size }) => size <= SMALL_BYTES);
      fetched = new Map(next.map((blob) => [blob.key, fetched.get(blob.key) ?? fetchWhole(blob)]));
      return (await fetched.get(key))?.subarray(offset, offset + length) ?? blobs.read(key, offset, length);
    },
  };
}
