// The copy for playback is a mix, so a file whose parties were read apart gets a second one, with a channel for each.
import { posix } from 'node:path';
import type { ByteSource } from '../../byte-source.ts';
import { decodeSeparately } from '../../speech/index.ts';
import { type Job, whileLeased } from '../platform/jobs.ts';
import type { RecordingRow, TrackRow } from '../platform/tables.ts';
import { reloadRecording } from '../recordings/queries.ts';
import type { Services } from '../services.ts';
import { storeOpus } from './audio-copy.ts';
import { openTrack } from './tracks.ts';

/** A party that has not been heard yet is silent. */
async function* interleaved(source: ByteSource, parties: number, signal: AbortSignal): AsyncIterable<Int16Array> {
  for await (const sounds of (await decodeSeparately(source, 'parties', { signal })).samples) {
    const samples = new Int16Array(parties * (sounds[0]?.length ?? 0));
    for (const [party, sound] of sounds.entries()) {
      for (let i = 0; i < sound.length; i++) samples[i * parties + party] = sound[i] ?? 0;
    }
    yield samples;
  }
}

/** Call it once the copy for playback is stored. It does nothing if an earlier run has made this one. */
export async function keepPartyCopy(
  services: Services,
  job: Job,
  before: RecordingRow,
  file: TrackRow,
  parties: number,
  signal: AbortSignal,
): Promise<void> {
  if (parties < 2 || file.audio_key) return;
  const recording = await reloadRecording(services.db, before);
  if (!recording.audio_key) throw new Error('The recording has no copy for playback.');
  const samples = interleaved(openTrack(services, file), parties, signal);
  const { columns } = await storeOpus(
    services,
    recording,
    posix.dirname(recording.audio_key),
    samples,
    signal,
    parties,
  );
  await whileLeased(services.db, job, (tx) =>
    tx
      .updateTable('tracks')
      .set(columns)
      .where('recording_id', '=', recording.id)
      .where('track', '=', 'file')
      .execute(),
  );
}
