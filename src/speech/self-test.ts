import { openFileSource } from '../byte-source.ts';
import { createSpeechEngine } from './engine.ts';
import { findSpeakerFault, findWordFault, SAMPLE_MEETING, WHOLE_MEETING } from './models/sample.ts';
import type { SpeechModels } from './models/types.ts';

const MAX_TEST_MINUTES = 20;

/** Transcribes the sample meeting in a worker of its own, so that a model which crashes takes no job with it. */
export async function selfTestModels(
  models: SpeechModels,
  onProgress: (fraction: number) => void,
  signal: AbortSignal,
): Promise<void> {
  const source = await openFileSource(SAMPLE_MEETING);
  const engine = createSpeechEngine({ workers: 1 });
  const tooSlow = new AbortController();
  const timer = setTimeout(
    () => tooSlow.abort(new Error(`It took over ${MAX_TEST_MINUTES} minutes for one minute of speech.`)),
    MAX_TEST_MINUTES * 60_000,
  );
  try {
    const { transcript } = await engine.transcribeMedia(source, {
      models,
      signal: AbortSignal.any([signal, tooSlow.signal]),
      onProgress: ({ fraction }) => onProgress(fraction),
    });
    const text = transcript.segments.map((segment) => segment.text).join(' ');
    const fault = findWordFault(text, WHOLE_MEETING) ?? findSpeakerFault(transcript);
    if (fault) throw new Error(`In the sample meeting, ${fault}.`);
  } finally {
    clearTimeout(timer);
    await engine.close();
    await source.close();
  }
}
