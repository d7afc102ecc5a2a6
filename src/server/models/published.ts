import { BUILT_IN_RECOGNISER, RECOMMENDED_RECOGNISER, RECOMMENDED_VOICES } from '../../protocol/model-names.ts';
import type { Entry } from './catalogue.ts';

export const RELEASES = 'https://github.com/k2-fsa/sherpa-onnx/releases/download';
export const HUB = 'https://huggingface.co';
const GIB = 1024 ** 3;

/** docs/developing/what-has-been-run.md says how each SHA-256 was confirmed. */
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
    id: 'whisper-small',
    name: 'Whisper small',
    description: 'About 100 languages, and far better English than the built-in model.',
    family: 'whisper-safetensors',
    language: null,
    downloads: [
      {
        url: `${HUB}/openai/whisper-small/resolve/main/model.safetensors`,
        sha256: '1d7734884874f1a1513ed9aa760a4f8e97aaa02fd6d93a3a85d27b2ae9ca596b',
        bytes: 966_995_080,
        part: 'weights',
      },
      {
        url: `${HUB}/openai/whisper-small/resolve/main/config.json`,
        sha256: 'e6a2b489da1b5aed65a8eb8d1e7466fa867ad5643a8bc138ba708bd56b2875c4',
        bytes: 1967,
        part: 'config',
      },
      {
        url: `${HUB}/openai/whisper-small/resolve/main/generation_config.json`,
        sha256: '71565b8ef50d0bf7a1193ed4bbed195b94e70c18894d81bba2f1233dcec3ab53',
        bytes: 3868,
        part: 'generation',
      },
      {
        url: `${HUB}/openai/whisper-small/resolve/main/tokenizer.json`,
        sha256: '27fc476bfe7f17299480be2273fc0608e4d5a99aba2ab5dec5374b4482d1a566',
        bytes: 2_480_466,
        part: 'tokenizer',
      },
    ],
    unpacked_bytes: 300_000_000,
    memory_bytes: 0.875 * GIB,
  },
  {
    id: 'whisper-base',
    name: 'Whisper base',
    description: 'The same languages as Whisper small. It is twice as fast, and makes more mistakes.',
    family: 'whisper-safetensors',
    language: null,
    downloads: [
      {
        url: `${HUB}/openai/whisper-base/resolve/main/model.safetensors`,
        sha256: '07cadb9f25677c8d50df603e66a98fbd842cce45047139baeb16e6219a1e807b',
        bytes: 290_403_936,
        part: 'weights',
      },
      {
        url: `${HUB}/openai/whisper-base/resolve/main/config.json`,
        sha256: 'a153c53883a6799b6f056b4a8d1a515c9926d03994682ba88a7616618d7da0c1',
        bytes: 1983,
        part: 'config',
      },
      {
        url: `${HUB}/openai/whisper-base/resolve/main/generation_config.json`,
        sha256: '444b3f636d2fff89dd9ecf549e2a085b61f7ff0fa0246d4628bac6a3b8cc9ba4',
        bytes: 3807,
        part: 'generation',
      },
      {
        url: `${HUB}/openai/whisper-base/resolve/main/tokenizer.json`,
        sha256: '27fc476bfe7f17299480be2273fc0608e4d5a99aba2ab5dec5374b4482d1a566',
        bytes: 2_480_466,
        part: 'tokenizer',
      },
    ],
    unpacked_bytes: 120_000_000,
    memory_bytes: 0.5 * GIB,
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
  {
    id: 'minilm-english',
    name: 'MiniLM English',
    description: 'Finds by meaning in English. The best choice if all your meetings are in English.',
    family: 'bert-safetensors',
    language: 'en',
    downloads: [
      {
        url: `${HUB}/sentence-transformers/all-MiniLM-L6-v2/resolve/main/model.safetensors`,
        sha256: '53aa51172d142c89d9012cce15ae4d6cc0ca6895895114379cacb4fab128d9db',
        bytes: 90_868_376,
        part: 'weights',
      },
      {
        url: `${HUB}/sentence-transformers/all-MiniLM-L6-v2/resolve/main/config.json`,
        sha256: '953f9c0d463486b10a6871cc2fd59f223b2c70184f49815e7efbcab5d8908b41',
        bytes: 612,
        part: 'config',
      },
      {
        url: `${HUB}/sentence-transformers/all-MiniLM-L6-v2/resolve/main/tokenizer.json`,
        sha256: 'be50c3628f2bf5bb5e3a7f17b1f74611b2561a3a27eeab05e5aa30f411572037',
        bytes: 466_247,
        part: 'tokenizer',
      },
    ],
    unpacked_bytes: 25_000_000,
    memory_bytes: 0.25 * GIB,
  },
  {
    id: 'minilm-multilingual',
    name: 'MiniLM multilingual',
    description: 'Finds by meaning in about 50 languages, and from one language to another.',
    family: 'bert-safetensors',
    language: null,
    downloads: [
      {
        url: `${HUB}/sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2/resolve/main/model.safetensors`,
        sha256: 'eaa086f0ffee582aeb45b36e34cdd1fe2d6de2bef61f8a559a1bbc9bd955917b',
        bytes: 470_641_600,
        part: 'weights',
      },
      {
        url: `${HUB}/sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2/resolve/main/config.json`,
        sha256: '6300193cb75e01cf80c96decef7187dfb33094d97cc1490b7ead6ff134476e4e',
        bytes: 645,
        part: 'config',
      },
      {
        url: `${HUB}/sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2/resolve/main/tokenizer.json`,
        sha256: '2c3387be76557bd40970cec13153b3bbf80407865484b209e655e5e4729076b8',
        bytes: 9_081_518,
        part: 'tokenizer',
      },
    ],
    unpacked_bytes: 130_000_000,
    memory_bytes: 0.625 * GIB,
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
