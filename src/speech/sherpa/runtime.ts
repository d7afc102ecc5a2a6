import { createRequire } from 'node:module';

// sherpa-onnx-node ships no type declarations. These cover what is used of it.
interface Stream {
  acceptWaveform(wave: { samples: Float32Array; sampleRate: number }): void;
}

export interface SherpaResult {
  text: string;
  lang?: string;
  tokens?: string[];
  timestamps?: number[];
  durations?: number[];
}

interface Sherpa {
  readWave(path: string): { samples: Float32Array };
  Vad: new (
    config: object,
    bufferSeconds: number,
  ) => {
    acceptWaveform(samples: Float32Array): void;
    isEmpty(): boolean;
    front(externalBuffer: boolean): { start: number; samples: Float32Array };
    pop(): void;
    flush(): void;
    reset(): void;
  };
  OfflineRecognizer: new (
    config: object,
  ) => {
    setConfig(config: object): void;
    createStream(): Stream & { setOption(name: string, value: string): void };
    decode(stream: Stream): void;
    getResult(stream: Stream): SherpaResult;
  };
  SpeakerEmbeddingExtractor: new (
    config: object,
  ) => {
    createStream(): Stream & { inputFinished(): void };
    compute(stream: Stream, externalBuffer: boolean): Float32Array;
  };
}

export const sherpa: Sherpa = createRequire(import.meta.url)('sherpa-onnx-node');

/** One process for each core does more than one process with many threads. */
export const RUNTIME = { numThreads: 1, provider: 'cpu', debug: 0 };
