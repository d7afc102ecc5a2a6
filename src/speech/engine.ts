import { setMaxListeners } from 'node:events';
import type { ByteSource } from '../byte-source.ts';
import type { LiveTrack } from '../protocol/recordings.ts';
import { type DecodedMedia, decodeSeparately } from './media/index.ts';
import { builtInModels } from './models/built-in.ts';
import { workerCountFor } from './pool/sizing.ts';
import { WorkerPool } from './pool/worker-pool.ts';
import { type RecognitionOptions, workerModels } from './stream/options.ts';
import type { SampleOptions } from './stream/transcribe-samples.ts';
import { splitStereo } from './tracks/stereo.ts';
import type * as TrackPipeline from './tracks/transcribe-tracks.ts';
import type {
  OpenTracks,
  SpeechEngine,
  SpeechResult,
  StereoOptions,
  TranscribeMediaOptions,
  TranscribeOptions,
  Transcription,
} from './types.ts';

type Setting = Pick<RecognitionOptions, 'models' | 'voicesOnly' | 'signal'>;

async function withProgress(
  media: DecodedMedia<unknown>,
  { onProgress, signal }: TranscribeOptions,
  transcribe: (onProgress: SampleOptions['onProgress']) => Promise<Transcription>,
): Promise<SpeechResult> {
  let fraction = 0;
  const transcription = await transcribe((seconds, read) => {
    // Decoding runs ahead of recognition, and progress never goes back.
    fraction = Math.max(fraction, (media.fraction() * seconds) / read);
    onProgress?.({ seconds, fraction });
  });
  signal?.throwIfAborted();
  onProgress?.({ seconds: transcription.transcript.duration, fraction: 1 });
  return { ...transcription, warning: media.warning() };
}

async function transcribeMedia(
  pool: WorkerPool,
  source: ByteSource,
  options: TranscribeMediaOptions & Setting,
): Promise<SpeechResult> {
  // The models load while the file is being opened, and so does the rest of the pipeline.
  pool.keepWarm(workerModels(options), options.signal);
  const [media, { transcribeParties }] = await Promise.all([
    decodeSeparately(source, options.hasChannelForEachParty ? 'channels' : 'parties', { signal: options.signal }),
    import('./stream/transcribe-samples.ts'),
  ]);
  return withProgress(media, options, (onProgress) =>
    transcribeParties(pool, media.samples, { ...options, onProgress }),
  );
}

const transcribeTracks: typeof TrackPipeline.transcribeTracks = async (...given) =>
  (await import('./tracks/transcribe-tracks.ts')).transcribeTracks(...given);

async function transcribeStereo(
  pool: WorkerPool,
  source: ByteSource,
  left: LiveTrack,
  options: StereoOptions & Setting,
): Promise<SpeechResult> {
  const media = await decodeSeparately(source, 'stereo', { signal: options.signal });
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

/** `workers` defaults to one for each core, as far as memory allows for the models in use. */
export function createSpeechEngine({ workers }: { workers?: number } = {}): SpeechEngine {
  // Each choice of models has its own workers, so that the memory of one that is no longer used is given back.
  const pools = new Map<string, WorkerPool>();
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);

  function run<Options extends Partial<Setting>, Result>(
    options: Options,
    work: (pool: WorkerPool, options: Options & Setting) => Promise<Result>,
  ): Promise<Result> {
    return abortable(options.signal ? [closing.signal, options.signal] : [closing.signal], async (signal) => {
      const models = options.models ?? (await builtInModels());
      signal.throwIfAborted();
      const key = JSON.stringify(workerModels({ ...options, models }));
      const pool = pools.get(key) ?? new WorkerPool(workers ?? workerCountFor(models));
      pools.set(key, pool);
      return work(pool, { ...options, models, signal });
    });
  }

  return {
    transcribeMedia: (source, options = {}) => run(options, (pool, all) => transcribeMedia(pool, source, all)),
    transcribeTracks: (open, options) => run(options, (pool, all) => transcribeTracks(pool, open, all)),
    transcribeStereo: (source, left, options = {}) =>
      run(options, (pool, all) => transcribeStereo(pool, source, left, all)),
    async close() {
      closing.abort(new Error('The speech engine was closed.'));
      await Promise.all([...pools.values()].map((pool) => pool.close()));
    },
  };
}
