import type { Bytes } from './bytes.ts';
import { ask } from './parent.ts';

// Large enough that remote storage is asked seldom; several are kept because MP4 reads jump back and forth,
// and the files of up to 15 participants are read side by side.
const BLOCK_BYTES = 1024 ** 2;
const KEPT_BLOCKS = 24;

/** The media file, fetched from the parent in aligned blocks. */
export class Input implements Bytes {
  readonly size: number;
  /** Where the last read began. */
  position = 0;
  readonly #blocks = new Map<number, Buffer>();
  #latest: { offset: number; block: Buffer } | undefined;

  constructor(size: number) {
    this.size = size;
  }

  read(position: number, length: number): Buffer {
    this.position = position;
    const end = Math.min(position + length, this.size);
    const parts: Buffer[] = [];
    for (let at = position; at < end; ) {
      const start = at - (at % BLOCK_BYTES);
      const part = this.#block(start).subarray(at - start, end - start);
      if (part.length === 0) break;
      parts.push(part);
      at += part.length;
    }
    return parts.length === 1 && parts[0] ? parts[0] : Buffer.concat(parts);
  }

  #block(offset: number): Buffer {
    if (this.#latest?.offset === offset) return this.#latest.block;
    const block = this.#blocks.get(offset) ?? this.#fetch(offset);
    // A Map keeps the order of insertion, so its first key is the one used longest ago.
    this.#blocks.delete(offset);
    this.#blocks.set(offset, block);
    const [oldest = offset] = this.#blocks.keys();
    if (this.#blocks.size > KEPT_BLOCKS) this.#blocks.delete(oldest);
    this.#latest = { offset, block };
    return block;
  }

  #fetch(offset: number): Buffer {
    const bytes = ask({ type: 'read', offset, length: Math.min(BLOCK_BYTES, this.size - offset) });
    return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  }
}
