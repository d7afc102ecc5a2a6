import { open } from 'node:fs/promises';

/** Random access to bytes, wherever and however they are stored. */
export interface ByteSource {
  size: number;
  /** Gives fewer than `length` bytes only at the end. */
  read(offset: number, length: number): Promise<Buffer>;
}

export async function openFileSource(path: string): Promise<ByteSource & { close(): Promise<void> }> {
  const file = await open(path);
  const { size } = await file.stat();
  return {
    size,
    async read(offset, length) {
      const buffer = Buffer.alloc(Math.max(0, Math.min(length, size - offset)));
      const { bytesRead } = await file.read(buffer, 0, buffer.length, offset);
      return buffer.subarray(0, bytesRead);
    },
    close: () => file.close(),
  };
}
