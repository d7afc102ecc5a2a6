// Moonshine has Llama's tokens, but heard only English. Half of a decoder's step goes on scoring the tokens, so those
// that it never learnt to write are left out.
import tokenizer from 'llama-tokenizer-js';
import type { Matrix } from './stock-weights.ts';

/** The unknown token, the start and the end keep their ids. */
const SPECIAL_TOKENS = 3;
/** Tokens that never came up in training all lie within 0.3 of each other, and English ones about 3 from them. */
const MIN_LEARNT_DISTANCE = 2;
const OTHER_SCRIPT_OR_CODE = /[^\p{Script=Latin}\P{L}]|[{}\\_=<>|`^]/u;

export function tokenBytes(id: number): Buffer {
  const token = tokenizer.vocabById[id] ?? '<unk>';
  const byte = /^<0x([0-9A-F]{2})>$/.exec(token)?.[1];
  return byte ? Buffer.from(byte, 'hex') : Buffer.from(token);
}

function rowOf({ bytes, columns }: Matrix, id: number): Uint8Array {
  return bytes.subarray(id * columns, (id + 1) * columns);
}

/** The ids that are kept, in order, and their rows of the embedding. */
export function keepLearnt(embedding: Matrix): { ids: number[]; embedding: Matrix } {
  // The last row only pads the matrix.
  const unused = rowOf(embedding, embedding.rows - 1);
  const isLearnt = (id: number): boolean =>
    embedding.scale * Math.hypot(...Array.from(rowOf(embedding, id), (byte, i) => byte - (unused[i] ?? 0))) >=
    MIN_LEARNT_DISTANCE;
  const ids = [...Array(embedding.rows).keys()].filter(
    (id) => id < SPECIAL_TOKENS || (isLearnt(id) && !OTHER_SCRIPT_OR_CODE.test(tokenBytes(id).toString())),
  );
  const bytes = new Uint8Array(Buffer.concat(ids.map((id) => rowOf(embedding, id))));
  return { ids, embedding: { ...embedding, rows: ids.length, bytes } };
}
