// A file that was made by joining recordings is read as its parts, one after the other.
import { MAX_FILE_PARTS } from '../../../protocol/limits.ts';
import { SpeechError } from '../../errors.ts';
import type { Bytes } from './bytes.ts';

/** A file that is whole in itself, with headers of its own. */
export interface WholePart {
  bytes: Bytes;
}

/** One track of a stream of packets, from its first packet to its last, behind the headers that it needs. */
export interface StreamTrack {
  bytes: Bytes;
  /** What FFmpeg calls it, in formats that have several. */
  id: number;
  /** Seconds from the start of the part. */
  start: number;
}

/** A stretch of a stream of packets whose clock runs on, and whose tracks keep their format. */
export interface StreamPart {
  format: 'mpegts' | 'mpeg' | 'flv';
  tracks: StreamTrack[];
  /** Seconds from the start of the part before, if the clock ran on from there. */
  offset: number | null;
  /** Of all its streams, to within a packet. */
  duration: number;
  /** The one that ends last, to within a packet. */
  video: (StreamTrack & { end: number }) | null;
}

export type Part = WholePart | StreamPart;

export function refusePastMostParts(count: number): void {
  if (count <= MAX_FILE_PARTS) return;
  throw new SpeechError(
    'not_media',
    `This file is joined from more parts than the limit of ${MAX_FILE_PARTS}. Convert it to WAV or FLAC, or split it.`,
  );
}
