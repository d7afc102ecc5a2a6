import { SAMPLE_RATE } from '../../protocol/limits.ts';
import type { SpeechEngine, SpeechResult, TrackSamples, TranscribeOptions } from '../../speech/index.ts';
import { openBlob } from '../platform/blobs.ts';
import type { RecordingRow, TrackRow } from '../platform/tables.ts';
import type { Services } from '../services.ts';
import { readKeptTracks } from './kept-tracks.ts';
import { findTracks, openTrack } from './tracks.ts';

/** The file as it was uploaded, if it is still stored. */
export function uploadAmong(tracks: TrackRow[]): TrackRow | undefined {
  return tracks.find(({ track, stored_bytes }) => track === 'file' && stored_bytes > 0);
}

async function transcribeKeptTracks(
  services: Services,
  speech: SpeechEngine,
  recording: RecordingRow,
  tracks: TrackRow[],
  { onProgress, ...options }: TranscribeOptions,
): Promise<SpeechResult> {
  const ended = new AbortController();
  async function* open(fromSample: number): AsyncIterable<TrackSamples> {
    let seconds = fromSample / SAMPLE_RATE;
    for await (const samples of readKeptTracks(services, tracks, fromSample, ended.signal)) {
      onProgress?.({ seconds, fraction: Math.min(1, seconds / (recording.duration || 1)) });
      seconds += samples.length / SAMPLE_RATE;
      yield samples;
    }
  }
  const isMicrophoneShared = async (): Promise<boolean> => recording.shared_microphone === 1;
  const result = await speech.transcribeTracks(open, { ...options, isMicrophoneShared }).finally(() => ended.abort());
  return { ...result, warning: null };
}

/** Reads a finished meeting's upload while it is there, and after that the Opus copies. */
export async function transcribeKeptAudio(
  services: Services,
  speech: SpeechEngine,
  recording: RecordingRow,
  options: TranscribeOptions,
): Promise<SpeechResult> {
  const tracks = await findTracks(services.db, recording.id);
  const { source, audio_key, audio_size } = recording;
  if (source === 'live') return transcribeKeptTracks(services, speech, recording, tracks, options);
  const upload = uploadAmong(tracks);
  if (upload) return speech.transcribeMedia(openTrack(services, upload), options);
  const apart = tracks.find(({ track }) => track === 'file');
  if (apart?.audio_key && apart.audio_size !== null) {
    const copy = openBlob(services.blobs, apart.audio_key, apart.audio_size);
    return speech.transcribeMedia(copy, { ...options, hasChannelForEachParty: true });
  }
  if (audio_key === null || audio_size === null) throw new Error('The recording has no audio.');
  return speech.transcribeMedia(openBlob(services.blobs, audio_key, audio_size), options);
}
