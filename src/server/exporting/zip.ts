import { PassThrough, Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { ZipFile } from 'yazl';

export interface ZipEntry {
  path: string;
  modified: Date;
  /** Bytes are text, and are compressed; a stream is stored as it is. */
  content: Uint8Array | AsyncIterable<Buffer>;
}

async function addEntries(zip: ZipFile, entries: AsyncIterable<ZipEntry>, signal: AbortSignal): Promise<void> {
  for await (const { path, modified, content } of entries) {
    const isText = content instanceof Uint8Array;
    const source = Readable.from(isText ? [content] : content, { objectMode: false, signal });
    zip.addReadStream(source, path, { mtime: modified, compress: isText, mode: 0o100600 });
    await finished(source);
  }
  zip.end();
}

/**
 * A ZIP file, with Zip64 where it is needed, that asks for each entry only as the reader gets there. A failure breaks
 * the stream, so that half an archive cannot pass for a whole one.
 */
export function zipStream(entries: AsyncIterable<ZipEntry>): Readable {
  const zip = new ZipFile();
  const output = zip.outputStream.pipe(new PassThrough());
  const reading = new AbortController();
  const fail = (error: Error): unknown => output.destroy(error);
  output.on('close', () => reading.abort());
  zip.on('error', fail);
  addEntries(zip, entries, reading.signal).catch(fail);
  return output;
}
