import { fetchMoonshine, tokensFile } from '../../../tools/models/stock-files.ts';
import { tarOf } from './support.ts';

/** Moonshine's published files, which sherpa-onnx runs as the family `moonshine`. The build has left them in npm's cache. */
export function moonshineArchive() {
  const parts = { ...fetchMoonshine(), tokens: tokensFile() };
  return tarOf(Object.entries(parts).map(([part, content]) => ({ path: `m/${part}`, content })));
}
