import { readFileSync } from 'node:fs';
import { Tokenizer } from '@huggingface/tokenizers';
import { modelPartPath } from '../models/families.ts';
import { Session, Tensor, withTensors } from '../onnx/runtime.ts';

/** The rest of a longer text is not read. */
const MAX_TEXT_TOKENS = 256;
/** Short texts share a run, which reads the weights once. Attention grows with the square of a run's length. */
const MAX_SHARED_RUN_TOKENS = 96;
const UNSEEN = -1e4;

export type TextEncoder = (texts: string[]) => Float32Array[];

function inRuns(texts: number[][]): number[][][] {
  const runs: number[][][] = [];
  for (const tokens of texts) {
    const last = runs.at(-1);
    if (last && last.flat().length + tokens.length <= MAX_SHARED_RUN_TOKENS) last.push(tokens);
    else runs.push([tokens]);
  }
  return runs;
}

/** The direction of the mean of some tokens' vectors. */
function pool(states: Float32Array, width: number): Float32Array {
  const sum = new Float32Array(width);
  for (let at = 0; at < states.length; at += width) {
    for (let index = 0; index < width; index++) sum[index] = (sum[index] ?? 0) + (states[at + index] ?? 0);
  }
  const length = Math.hypot(...sum) || 1;
  return sum.map((value) => value / length);
}

function encodeRun(session: Session, run: number[][]): Float32Array[] {
  const tokens = run.flat();
  const count = tokens.length;
  const positions = run.flatMap((text) => text.map((_, position) => position));
  const apart = new Float32Array(count * count).fill(UNSEEN);
  let end = 0;
  const spans = run.map(({ length }) => {
    const start = end;
    end += length;
    for (let row = start; row < end; row++) apart.fill(0, row * count + start, row * count + end);
    return { start, end };
  });
  const inputs = [
    Tensor.ofIntegers(tokens, [1, count]),
    Tensor.ofIntegers(positions, [1, count]),
    Tensor.ofFloats(apart, [1, 1, count, count]),
  ];
  return withTensors(inputs, (given) =>
    withTensors(session.run(given), ([output]) => {
      const states = output.floats();
      const width = states.length / count;
      return spans.map((span) => pool(states.subarray(span.start * width, span.end * width), width));
    }),
  );
}

export function loadTextEncoder(folder: string): TextEncoder {
  const session = new Session(modelPartPath(folder, 'encoder'));
  const tokenizer = new Tokenizer(JSON.parse(readFileSync(modelPartPath(folder, 'tokenizer'), 'utf8')), {});
  function tokensOf(text: string): number[] {
    const { ids } = tokenizer.encode(text);
    // The last token marks the end.
    return ids.length > MAX_TEXT_TOKENS ? [...ids.slice(0, MAX_TEXT_TOKENS - 1), ...ids.slice(-1)] : ids;
  }
  return (texts) => inRuns(texts.map(tokensOf)).flatMap((run) => encodeRun(session, run));
}
