// Writes the built-in models to dist/models.
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { packagePath } from '../../src/package-files.ts';
import { BUILT_IN_FINGERPRINT_FILE, BUILT_IN_MODEL_FILES } from '../../src/speech/models/built-in-files.ts';
import { buildDecoder } from './moonshine-decoder.ts';
import { buildEncoder } from './moonshine-encoder.ts';
import { keepLearnt } from './moonshine-vocabulary.ts';
import { buildSpeechDetector } from './silero.ts';
import { fetchMoonshine, fetchSilero, tokensFile } from './stock-files.ts';
import { StockWeights } from './stock-weights.ts';

const moonshine = fetchMoonshine();
const [encoder, decoder] = [new StockWeights(moonshine.encoder), new StockWeights(moonshine.decoder)];
const { ids, embedding } = keepLearnt(decoder.matrix('model.decoder.embed_tokens.weight'));

const files: [path: string, content: Uint8Array | string][] = [
  [BUILT_IN_MODEL_FILES.encoder, buildEncoder(encoder, decoder)],
  [BUILT_IN_MODEL_FILES.decoder, buildDecoder(decoder, embedding)],
  [BUILT_IN_MODEL_FILES.tokens, tokensFile(ids)],
  [BUILT_IN_MODEL_FILES.speechDetector, buildSpeechDetector(fetchSilero().only16kHz)],
  [BUILT_IN_MODEL_FILES.voice, readFileSync(packagePath('assets', 'voice-model.onnx'))],
  [BUILT_IN_MODEL_FILES.languageProbe, readFileSync(packagePath('assets', 'language-probe.json'))],
];

mkdirSync(dirname(BUILT_IN_FINGERPRINT_FILE), { recursive: true });
const fingerprint = createHash('sha256');
for (const [path, content] of files) {
  writeFileSync(path, content);
  fingerprint.update(content);
}
writeFileSync(BUILT_IN_FINGERPRINT_FILE, fingerprint.digest('hex'));
