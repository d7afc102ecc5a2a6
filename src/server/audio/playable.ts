import type { ByteSource } from '../../byte-source.ts';
import type { ByteRange, LiveTrack } from '../../protocol/recordings.ts';
import { ApiError } from '../http/errors.ts';
import { openBlob } from '../platform/blobs.ts';
import type { RecordingRow } from '../platform/tables.ts';
import type { Services } from '../services.ts';
import { asWav, mixOf } from './pcm.ts';
import { findTracks, longestOf, openTrack } from './tracks.ts';

const BLOCK_BYTES = 256 * 1024;

interface Playable {
  source: ByteSource;
  type: string;
  extension: string;
}

/** The Opus copy once there is one. Until then, a live recording plays straight from its stored samples. */
export async function openPlayable(services: Services, recording: RecordingRow, only?: LiveTrack): Promise<Playable> {
  if (recording.is_text_only) throw new ApiError('not_found', 'This meeting has no audio.');
  const tracks = (await findTracks(services.db, recording.id)).filter(({ track }) => !only || track === only);
  const kept = only ? tracks[0] : recording;
  if (!kept) throw new ApiError('not_found', `This meeting has no ${only} track.`);
  if (kept.audio_key !== null && kept.audio_size !== null) {
    return { source: openBlob(services.blobs, kept.audio_key, kept.audio_size), type: 'audio/ogg', extension: 'opus' };
  }
  if (recording.source !== 'live') throw new ApiError('not_ready', 'This meeting has no playable audio yet.');
  const size = longestOf(tracks);
  const mix = mixOf(
    tracks.map((track) => openTrack(services, track, size)),
    size,
  );
  return { source: asWav(mix), type: 'audio/wav', extension: 'wav' };
}

export async function* readBlocks(source: ByteSource, { start, end }: ByteRange): AsyncGenerator<Buffer> {
  for (let offset = start; offset < end; offset += BLOCK_BYTES) {
    yield source.read(offset, Math.min(BLOCK_BYTES, end - offset));
  }
}
