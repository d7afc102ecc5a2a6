import { BUILT_IN_RECOGNISER, RECOMMENDED_RECOGNISER, RECOMMENDED_VOICES } from '../../protocol/model-names.ts';
import type { Entry } from './catalogue.ts';

export const RELEASES = 'https://github.com/k2-fsa/sherpa-onnx/releases/download';
const GIB = 1024 ** 3;

/** docs/models.md says how each SHA-256 was confirmed. */
export const PUBLISHED: Entry[] = [
  {
    id: RECOMMENDED_RECOGNISER,
    name: 'Parakeet TDT 0.6B v3',
    description: 'The best choice for English and 24 other European languages.',
    family: 'nemo-transducer',
    language: null,
    downloads: [
      {
        url: `${RELEASES}/asr-models/sherpa-onnx-nemo-parakeet-tdt-0.6b-v3-int8.tar.bz2`,
        sha256: '1495e91b59d7fc53ddca91f3431758ec99f8fa253fdb0e1e851be0f72b14b0f9',
        bytes: 487_211_443,
        files: {
          encoder: 'encoder.int8.onnx',
          decoder: 'decoder.int8.onnx',
          joiner: 'joiner.int8.onnx',
          tokens: 'tokens.txt',
        },
      },
    ],
    unpacked_bytes: 720_000_000,
    memory_bytes: 1.5 * GIB,
  },
  {
    id: 'whisper-large-v3-turbo',
    name: 'Whisper large-v3-turbo',
    description: 'About 100 languages. Slow on a CPU: live transcripts may fall behind.',
    family: 'whisper',
    language: null,
    downloads: [
      {
        url: `${RELEASES}/asr-models/sherpa-onnx-whisper-turbo.tar.bz2`,
        sha256: 'b11acbbcd660b44a8e0df33724feb5aaa709cf65668f2823d59f656312544f22',
        bytes: 563_790_207,
        files: { encoder: 'turbo-encoder.int8.onnx', decoder: 'turbo-decoder.int8.onnx', tokens: 'turbo-tokens.txt' },
      },
    ],
    unpacked_bytes: 1_100_000_000,
    memory_bytes: 3 * GIB,
  },
  {
    id: RECOMMENDED_VOICES,
    name: 'Neural voices',
    description: 'The best choice for telling people apart. It also hears short turns, and two people at once.',
    family: 'pyannote-campplus',
    language: null,
    downloads: [
      {
        url: `${RELEASES}/speaker-segmentation-models/sherpa-onnx-pyannote-segmentation-3-0.tar.bz2`,
        sha256: '24615ee884c897d9d2ba09bb4d30da6bb1b15e685065962db5b02e76e4996488',
        bytes: 6_958_444,
        files: { segmenter: 'model.onnx' },
      },
      {
        url: `${RELEASES}/speaker-recongition-models/3dspeaker_speech_campplus_sv_zh_en_16k-common_advanced.onnx`,
        sha256: 'aa3cfc16963a10586a9393f5035d6d6b57e98d358b347f80c2a30bf4f00ceba2',
        bytes: 28_281_164,
        part: 'model',
      },
    ],
    unpacked_bytes: 35_000_000,
  },
  {
    id: 'titanet-small',
    name: 'TitaNet small',
    description: 'Another voice model, for servers that already use it. It hears one person at a time.',
    family: 'voice',
    language: null,
    downloads: [
      {
        url: `${RELEASES}/speaker-recongition-models/nemo_en_titanet_small.onnx`,
        sha256: 'ad4a1802485d8b34c722d2a9d04249662f2ece5d28a7a039063ca22f515a789e',
        bytes: 40_257_283,
      },
    ],
    unpacked_bytes: 40_257_283,
  },
];

export const BUILT_IN = [
  {
    id: BUILT_IN_RECOGNISER,
    kind: 'recogniser',
    name: 'Moonshine tiny',
    description: 'Fast, but small and English-only.',
  },
  { id: 'built-in-voices', kind: 'voice', name: 'Subrosa voices', description: 'Tiny and fast.' },
] as const;

/**
 * The ids that an admin's catalogue cannot take. Never add to them: a catalogue may have had an id before it was
 * published, and then keeps it.
 */
export const RESERVED_IDS = [
  ...BUILT_IN.map(({ id }) => id),
  'parakeet-tdt-0.6b-v3',
  'whisper-large-v3-turbo',
  'titanet-small',
];
