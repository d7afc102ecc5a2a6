// Writes the built-in models to dist/models.
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { packagePath } from '../../src/package-files.ts';
import { MODEL_FILES, MODEL_FINGERPRINT_FILE } from '../../src/speech/model-files.ts';
import { buildEncoder } from './moonshine-encoder.ts';
import { buildDecoder } from './searching-decoder.ts';
import { buildSpeechDetector } from './silero.ts';
import { fetchMoonshine, fetchSilero, tokensFile } from './stock-files.ts';

const moonshine = fetchMoonshine();

const files: [path: string, content: Uint8Array | string][] = [
  [MODEL_FILES.encoder, buildEncoder(moonshine.encoder)],
  [MODEL_FILES.decoder, buildDecoder(moonshine.decoder)],
  [MODEL_FILES.tokens, tokensFile()],
  [MODEL_FILES.speechDetector, buildSpeechDetector(fetchSilero().only16kHz)],
  [MODEL_FILES.voice, readFileSync(packagePath('assets', 'voice-model.onnx'))],
];

mkdirSync(dirname(MODEL_FINGERPRINT_FILE), { recursive: true });
const fingerprint = createHash('sha256');
for (const [path, content] of files) {
  writeFileSync(path, content);
  fingerprint.update(content);
}
writeFileSync(MODEL_FINGERPRINT_FILE, fingerprint.digest('hex'));
