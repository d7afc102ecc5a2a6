import { setMaxListeners } from 'node:events';
import type { LiveTrack } from '../protocol/recordings.ts';
import type { ByteSource } from './byte-source.ts';
import { type DecodedMedia, decodeMedia } from './media/index.ts';
import { builtInModels } from './models/built-in.ts';
import { defaultWorkerCount, WorkerPool } from './pool.ts';
import { workerModels } from './stream/read-utterance.ts';
import { type SampleOptions, transcribeSamples } from './stream/transcribe-samples.ts';
import { splitStereo } from './tracks/stereo.ts';
import { transcribeTracks } from './tracks/transcribe-tracks.ts';
import type {
  OpenTracks,
  SpeechEngine,
  SpeechResult,
  StereoOptions,
  TranscribeOptions,
  Transcription,
} from './types.ts';

async function withProgress(
  media: DecodedMedia,
  { onProgress, signal }: TranscribeOptions,
  transcribe: (onProgress: SampleOptions['onProgress']) => Promise<Transcription>,
): Promise<SpeechResult> {
  let fraction = 0;
  const { transcript, pieces } = await transcribe((seconds, read) => {
    // Decoding runs ahead of recognition, and progress never goes back.
    fraction = Math.max(fraction, (media.fraction() * seconds) / read);
    onProgress?.({ seconds, fraction });
  });
  signal?.throwIfAborted();
  onProgress?.({ seconds: transcript.duration, fraction: 1 });
  return { transcript, pieces, warning: media.warning() };
}

async function transcribeMedia(
  pool: WorkerPool,
  source: ByteSource,
  options: TranscribeOptions & { signal: AbortSignal },
): Promise<SpeechResult> {
  const models = options.models ?? (await builtInModels());
  // The models load while the file is being opened.
  pool.keepWarm(workerModels(models), options.signal);
  const media = await decodeMedia(source, { signal: options.signal });
  return withProgress(media, options, (onProgress) =>
    transcribeSamples(pool, media.samples, { ...options, models, onProgress }),
  );
}

async function transcribeStereo(
  pool: WorkerPool,
  source: ByteSource,
  left: LiveTrack,
  options: StereoOptions & { signal: AbortSignal },
): Promise<SpeechResult> {
  const media = await decodeMedia(source, { signal: options.signal, stereo: true });
  const open: OpenTracks = () => splitStereo(media.samples, left);
  const isMicrophoneShared = async (): Promise<boolean> => false;
  return withProgress(media, options, (onProgress) =>
    transcribeTracks(pool, open, { ...options, isMicrophoneShared, onProgress }),
  );
}

/** Settles as soon as any of `signals` aborts, and aborts the work's own signal however it ends. */
async function abortable<Result>(
  signals: AbortSignal[],
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  for (const signal of signals) signal.throwIfAborted();
  const job = new AbortController();
  try {
    return await new Promise((resolve, reject) => {
      for (const signal of signals) signal.addEventListener('abort', () => abort(signal), { signal: job.signal });
      function abort({ reason }: AbortSignal): void {
        job.abort(reason);
        reject(reason);
      }
      work(job.signal).then(resolve, reject);
    });
  } finally {
    job.abort();
  }
}

/** `workers` defaults to one for each core, as far as memory allows. */
export function createSpeechEngine({ workers = defaultWorkerCount() }: { workers?: number } = {}): SpeechEngine {
  const pool = new WorkerPool(workers);
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  const signalsOf = ({ signal }: { signal?: AbortSignal }): AbortSignal[] =>
    signal ? [closing.signal, signal] : [closing.signal];
  return {
    transcribeMedia: (source, options = {}) =>
      abortable(signalsOf(options), (signal) => transcribeMedia(pool, source, { ...options, signal })),
    transcribeTracks: (open, options) =>
      abortable(signalsOf(options), (signal) => transcribeTracks(pool, open, { ...options, signal })),
    transcribeStereo: (source, left, options = {}) =>
      abortable(signalsOf(options), (signal) => transcribeStereo(pool, source, left, { ...options, signal })),
    close() {
      closing.abort(new Error('The speech engine was closed.'));
      return pool.close();
    },
  };
}
