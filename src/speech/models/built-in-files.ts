import { distPath } from '../../package-files.ts';

/** The built-in models, as tools/models/prepare.ts writes them. */
export const BUILT_IN_MODEL_FILES = {
  encoder: distPath('models', 'moonshine-encoder.onnx'),
  decoder: distPath('models', 'moonshine-decoder.onnx'),
  tokens: distPath('models', 'moonshine-tokens.txt'),
  speechDetector: distPath('models', 'silero-vad.onnx'),
  voice: distPath('models', 'voice-model.onnx'),
  languageProbe: distPath('models', 'language-probe.json'),
};

/** Holds a hash of the files above, so that work done with other models can be told apart. */
export const BUILT_IN_FINGERPRINT_FILE = distPath('models', 'fingerprint.txt');
