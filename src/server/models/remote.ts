// Recognition by an OpenAI-compatible `/audio/transcriptions`, or by whisper.cpp's `/inference`.

import { openFileSource } from '../../byte-source.ts';
import { SAMPLE_RATE } from '../../protocol/limits.ts';
import {
  decodeMedia,
  findWordFault,
  type RemoteRecogniser,
  SAMPLE_MEETING,
  SAMPLE_OPENING,
  SAMPLE_OPENING_SECONDS,
  SpeechError,
} from '../../speech/index.ts';
import { asWav } from '../audio/pcm.ts';
import { type Call, callEndpoint, JOB_RETRIES, TEST_RETRIES } from '../model-servers/client.ts';
import { EndpointError } from '../model-servers/errors.ts';
import type { TestOutcome } from '../model-servers/routes.ts';
import { type Endpoint, type StoredEndpoint, unsealIfCurrent } from '../model-servers/stored.ts';
import { type Answer, answerSchema, hypothesisOf, isFromWhisperCpp } from '../model-servers/transcription-answer.ts';
import type { Services } from '../services.ts';
import { languageCode } from './spoken-language.ts';

/** OpenAI's limit. A window of speech is far below it. */
const MAX_UPLOAD_BYTES = 25_000_000;
/** Services refuse the very shortest audio, so it is filled up with silence. */
const MIN_SAMPLES = SAMPLE_RATE / 2;

type Fields = StoredEndpoint['options'];

interface Trial {
  path: string;
  options: Fields;
  answer: Answer;
}

const OPENAI_PATH = '/audio/transcriptions';
const WHISPER_CPP_PATH = '/inference';

/** From the one that tells most to the one that every service has. */
const FORMATS: Fields[] = [
  { response_format: 'verbose_json', 'timestamp_granularities[]': ['word', 'segment'] },
  { response_format: 'verbose_json' },
  { response_format: 'json' },
];
/** How services turn down a field. Some simply fail on it. */
const REFUSED_FIELD = [400, 422, 500, 501];
const NO_ROUTE = [404, 405];
const WHISPER_CPP_FIELDS = {
  // It would take all speech for English. Other services refuse this value.
  language: 'auto',
  // It would end segments within a character.
  split_on_word: 'true',
  // It would run the encoder once more, for figures that are not used.
  no_language_probabilities: 'true',
};

async function wavOf(samples: Int16Array): Promise<Blob> {
  const pcm = Buffer.alloc(2 * Math.max(samples.length, MIN_SAMPLES));
  pcm.set(new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength));
  const wav = asWav({ size: pcm.length, read: async (offset, length) => pcm.subarray(offset, offset + length) });
  if (wav.size > MAX_UPLOAD_BYTES) throw new EndpointError('takes at most 25 MB of audio in one request');
  return new Blob([new Uint8Array(await wav.read(0, wav.size))], { type: 'audio/wav' });
}

async function transcribe(
  samples: Int16Array,
  fields: Fields,
  call: Pick<Call<unknown>, 'endpoint' | 'path' | 'retries' | 'signal'>,
): Promise<Answer> {
  const { FormData } = await import('undici');
  const body = new FormData();
  for (const [name, values] of Object.entries(fields)) for (const value of [values].flat()) body.append(name, value);
  body.set('file', await wavOf(samples), 'speech.wav');
  return callEndpoint({ ...call, body, answerSchema });
}

export function remoteRecogniser(services: Services, stored: StoredEndpoint): RemoteRecogniser {
  const { url, model, options, path = OPENAI_PATH } = stored;
  const endpoint = (): Promise<Endpoint> => unsealIfCurrent(services, 'transcription', stored);
  return {
    name: model,
    fingerprint: JSON.stringify([url, model]),
    language: null,
    isSlow: true,
    async recognise(samples, language, signal) {
      const fields = { ...options, model, ...(language && { language }) };
      try {
        const answer = await transcribe(samples, fields, { endpoint, path, retries: JOB_RETRIES, signal });
        const hypothesis = hypothesisOf(answer, samples.length / SAMPLE_RATE);
        return { ...hypothesis, language: language ?? languageCode(answer.language) };
      } catch (error) {
        if (!(error instanceof EndpointError)) throw error;
        throw new SpeechError('endpoint_failed', error.describe('transcription', url));
      }
    },
  };
}

async function sampleOpening(signal: AbortSignal): Promise<Int16Array> {
  const opening = new Int16Array(SAMPLE_OPENING_SECONDS * SAMPLE_RATE);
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

function isRefusal(error: unknown, statuses: number[]): boolean {
  return error instanceof EndpointError && statuses.includes(error.status ?? 0);
}

/** whisper.cpp announces itself by host and port alone. A base address may happen to end like its route. */
function pathsAt(url: string): [likely: string, other?: string] {
  const { origin, pathname } = new URL(url);
  if (url === origin) return [OPENAI_PATH, WHISPER_CPP_PATH];
  return pathname.endsWith(WHISPER_CPP_PATH) ? [WHISPER_CPP_PATH, OPENAI_PATH] : [OPENAI_PATH];
}

/** Has the service read the first sentences of the sample meeting, and finds the route and fields that it takes. */
export async function testTranscription(endpoint: Endpoint, signal: AbortSignal): Promise<TestOutcome> {
  const samples = await sampleOpening(signal);
  const call = { endpoint: async () => endpoint, retries: TEST_RETRIES, signal };

  async function firstAccepted(path: string, [options = {}, ...plainer]: Fields[]): Promise<Trial> {
    try {
      const answer = await transcribe(samples, { ...options, model: endpoint.model }, { ...call, path });
      return { path, options, answer };
    } catch (error) {
      if (plainer.length > 0 && isRefusal(error, REFUSED_FIELD)) return firstAccepted(path, plainer);
      throw error;
    }
  }

  const [likely, other] = pathsAt(endpoint.url);
  let trial = await firstAccepted(likely, FORMATS).catch((error: unknown) => {
    if (!other || !isRefusal(error, NO_ROUTE)) throw error;
    return firstAccepted(other, FORMATS).catch((second: unknown) => {
      throw isRefusal(second, NO_ROUTE) ? error : second;
    });
  });
  if (trial.path === WHISPER_CPP_PATH || isFromWhisperCpp(trial.answer)) {
    trial = await firstAccepted(trial.path, [{ ...trial.options, ...WHISPER_CPP_FIELDS }, trial.options]);
  }
  const { text } = hypothesisOf(trial.answer, SAMPLE_OPENING_SECONDS);
  const fault = findWordFault(text, SAMPLE_OPENING);
  if (fault) throw new EndpointError(`misread the sample meeting: ${fault}`);
  return { ...trial, answer: text };
}
