/** Random access to a file, or to parts of one. */
export interface Bytes {
  readonly size: number;
  /** Gives fewer than `length` bytes only at the end. The result must not be changed. */
  read(position: number, length: number): Buffer;
}

/** How much a scan takes at a time. */
export const WINDOW_BYTES = 2 ** 16;

export function textAt(bytes: Bytes, position: number, length: number): string {
  return bytes.read(position, length).toString('latin1');
}

export function bytesOf(buffer: Buffer): Bytes {
  return { size: buffer.length, read: (position, length) => buffer.subarray(position, position + length) };
}

export function slice(bytes: Bytes, start: number, end = bytes.size): Bytes {
  if (start === 0 && end >= bytes.size) return bytes;
  const size = Math.max(0, Math.min(end, bytes.size) - start);
  return {
    size,
    read: (position, length) => bytes.read(start + position, Math.max(0, Math.min(length, size - position))),
  };
}

export function concat(parts: Bytes[]): Bytes {
  return {
    size: parts.reduce((size, part) => size + part.size, 0),
    read(position, length) {
      const found: Buffer[] = [];
      let start = 0;
      for (const part of parts) {
        const [from, to] = [Math.max(position, start), Math.min(position + length, start + part.size)];
        if (from < to) found.push(part.read(from - start, to - from));
        start += part.size;
      }
      return found.length === 1 && found[0] ? found[0] : Buffer.concat(found);
    },
  };
}

/** The same bytes, but for `patch` at `position`. */
export function patched(bytes: Bytes, position: number, patch: Buffer): Bytes {
  return concat([slice(bytes, 0, position), bytesOf(patch), slice(bytes, position + patch.length)]);
}

/** The first position of `signature` from `from` on that `accepts`, or else the end. */
export function find(bytes: Bytes, signature: Buffer, from: number, accepts = (_at: number) => true): number {
  for (let start = from; start < bytes.size; start += WINDOW_BYTES) {
    const window = bytes.read(start, WINDOW_BYTES + signature.length - 1);
    for (let at = window.indexOf(signature); at >= 0; at = window.indexOf(signature, at + 1)) {
      if (accepts(start + at)) return start + at;
    }
  }
  return bytes.size;
}
