// Recognition by an OpenAI-compatible `/audio/transcriptions`.
import { z } from 'zod';
import { SAMPLE_RATE } from '../../protocol/limits.ts';
import { toOneLine } from '../../protocol/text.ts';
import { openFileSource } from '../../speech/byte-source.ts';
import { SpeechError } from '../../speech/errors.ts';
import { decodeMedia } from '../../speech/media/index.ts';
import { OPENING, OPENING_SECONDS, SAMPLE_MEETING, wordFault } from '../../speech/models/sample.ts';
import type { Reading, RemoteRecogniser } from '../../speech/models/types.ts';
import { type Call, callEndpoint, JOB_PATIENCE, TEST_PATIENCE } from '../endpoints/client.ts';
import { EndpointError } from '../endpoints/errors.ts';
import type { TestOutcome } from '../endpoints/routes.ts';
import { type Endpoint, type StoredEndpoint, unsealIfCurrent } from '../endpoints/stored.ts';
import { asWav } from '../live/pcm.ts';
import type { Services } from '../services.ts';
import { languageCode } from './spoken-language.ts';

/** OpenAI's limit. A piece of speech is far below it. */
const MOST_UPLOAD_BYTES = 25_000_000;
/** Services refuse the very shortest audio, so it is filled up with silence. */
const LEAST_SAMPLES = SAMPLE_RATE / 2;
/** The first also tells the language, but some models give only the second. */
const [VERBOSE, PLAIN] = ['verbose_json', 'json'];

const answerSchema = z.object({ text: z.string().max(10_000), language: z.string().nullish() });

async function wavOf(samples: Int16Array): Promise<Blob> {
  const pcm = Buffer.alloc(2 * Math.max(samples.length, LEAST_SAMPLES));
  pcm.set(new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength));
  const wav = asWav({ size: pcm.length, read: async (offset, length) => pcm.subarray(offset, offset + length) });
  if (wav.size > MOST_UPLOAD_BYTES) throw new EndpointError('takes at most 25 MB of audio in one request');
  return new Blob([new Uint8Array(await wav.read(0, wav.size))], { type: 'audio/wav' });
}

async function transcribe(
  samples: Int16Array,
  fields: Record<string, string>,
  call: Pick<Call<unknown>, 'endpoint' | 'patience' | 'signal'>,
): Promise<Reading> {
  const { FormData } = await import('undici');
  const body = new FormData();
  for (const [name, value] of Object.entries(fields)) body.set(name, value);
  body.set('file', await wavOf(samples), 'speech.wav');
  const { text, language } = await callEndpoint({ ...call, path: '/audio/transcriptions', body, answerSchema });
  return { text: toOneLine(text), language: fields.language ?? languageCode(language ?? '') };
}

export function remoteRecogniser(services: Services, stored: StoredEndpoint): RemoteRecogniser {
  const { url, model, options } = stored;
  const endpoint = (): Promise<Endpoint> => unsealIfCurrent(services, 'transcription', stored);
  return {
    name: model,
    fingerprint: JSON.stringify([url, model]),
    language: null,
    isSlow: true,
    read: (samples, language, signal) =>
      transcribe(
        samples,
        { ...options, model, ...(language && { language }) },
        { endpoint, patience: JOB_PATIENCE, signal },
      ).catch((error: unknown) => {
        if (!(error instanceof EndpointError)) throw error;
        throw new SpeechError('endpoint_failed', error.describe('transcription', url));
      }),
  };
}

async function sampleOpening(signal: AbortSignal): Promise<Int16Array> {
  const opening = new Int16Array(OPENING_SECONDS * SAMPLE_RATE);
  const source = await openFileSource(SAMPLE_MEETING);
  try {
    let filled = 0;
    for await (const block of (await decodeMedia(source, { signal })).samples) {
      opening.set(block.subarray(0, opening.length - filled), filled);
      filled += block.length;
      if (filled >= opening.length) break;
    }
    return opening;
  } finally {
    await source.close();
  }
}

/** Has the service read the first sentences of the sample meeting, and finds the format that it can answer in. */
export async function testTranscription(endpoint: Endpoint, signal: AbortSignal): Promise<TestOutcome> {
  const samples = await sampleOpening(signal);
  const call = { endpoint: async () => endpoint, patience: TEST_PATIENCE, signal };

  async function tryFormat(response_format: string): Promise<TestOutcome> {
    const { text } = await transcribe(samples, { model: endpoint.model, response_format }, call);
    const fault = wordFault(text, OPENING);
    if (fault) throw new EndpointError(`misread the sample meeting: ${fault}`);
    return { answer: text, options: { response_format } };
  }

  return tryFormat(VERBOSE).catch((error: unknown) => {
    if (error instanceof EndpointError && (error.status === 400 || error.status === 422)) return tryFormat(PLAIN);
    throw error;
  });
}
