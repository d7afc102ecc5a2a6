import type { Readable } from 'node:stream';
import { GetObjectCommand, type S3Client } from '@aws-sdk/client-s3';

/** How long each try may go without a byte. The first is short for a live transcript, the last long for a slow store. */
const SILENCES_MS = [3000, 6000, 20_000];

/** A try that falls silent or breaks off is followed by one for the rest, which is safe since objects never change. */
export async function readRange(
  client: S3Client,
  object: { Bucket: string; Key: string },
  offset: number,
  length: number,
): Promise<Buffer> {
  const chunks: Buffer[] = [];
  const end = offset + length;
  let position = offset;
  let failure: unknown;

  for (const silenceMs of SILENCES_MS) {
    if (position >= end) break;
    const silence = new AbortController();
    const timer = setTimeout(() => silence.abort(), silenceMs);
    let body: Readable | undefined;
    try {
      const request = new GetObjectCommand({ ...object, Range: `bytes=${position}-${end - 1}` });
      body = (await client.send(request, { abortSignal: silence.signal })).Body as Readable;
      timer.refresh();
      for await (const chunk of body) {
        timer.refresh();
        chunks.push(chunk);
        position += chunk.length;
      }
      return Buffer.concat(chunks);
    } catch (error) {
      if (error instanceof Error && error.name === 'InvalidRange') return Buffer.concat(chunks);
      // The client has already repeated a request that failed outright.
      if (!body && !silence.signal.aborted) throw error;
      failure = silence.signal.aborted ? new Error(`it sent nothing for ${silenceMs / 1000} s`) : error;
    } finally {
      clearTimeout(timer);
    }
  }
  if (position < end) throw failure;
  return Buffer.concat(chunks);
}
