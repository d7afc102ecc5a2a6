// Follows several readings of the audio at once, so that later words can put an earlier guess right.
import { type GraphBuilder, port } from './graph-builder.ts';
import { type Memory, predict, rememberAudio } from './moonshine-decoder.ts';
import { HEAD_WIDTH, HEADS, LAYERS } from './moonshine-layers.ts';
import { type Graph, onnx } from './onnx.ts';
import type { StockWeights } from './stock-weights.ts';

const { BOOL, INT64 } = onnx.TensorProto.DataType;
const START_TOKEN = 1;
const END_TOKEN = 2;
const MOST_READINGS = 4;
/** A score is the logarithm of a likelihood. A reading this far behind the best is dropped, which saves time. */
const MARGIN = 4;
/** Every token lowers a reading's likelihood, so without a reward the search would favour leaving words out. */
const TOKEN_REWARD = 0.5;
/** A frame is 24 ms, so this is about 14 a second: twice the fastest speech, and within what sherpa-onnx will take. */
const FRAMES_FOR_EACH_TOKEN = 3;
const IMPOSSIBLE = -1e9;
const CACHES = LAYERS.flatMap((layer) => [`keys.${layer}`, `values.${layer}`]);

/** Each reading's likeliest next tokens and the scores with them, as lists. One that has ended can only stay so. */
function extend(graph: GraphBuilder, lastTokens: string, logits: string): { tokens: string; scores: string } {
  const isEnd = (tokens: string): string => graph.op('Equal', [tokens, graph.integers(END_TOKEN)]);
  const likeliest = graph.newName();
  const choices = [graph.op('LogSoftmax', [logits]), graph.integers(MOST_READINGS)];
  const likelihoods = graph.op('TopK', choices, {}, [graph.newName(), likeliest]);
  const rewarded = graph.op('Add', [
    likelihoods,
    graph.op('Where', [isEnd(likeliest), graph.floats([0]), graph.floats([TOKEN_REWARD])]),
  ]);

  const hasEnded = graph.reshape(isEnd(lastTokens), -1, 1);
  const onlyOnce = graph.floats(new Float32Array(MOST_READINGS).fill(IMPOSSIBLE, 1));
  const gains = graph.op('Where', [hasEnded, onlyOnce, rewarded]);
  return {
    tokens: graph.reshape(graph.op('Where', [hasEnded, graph.integers(END_TOKEN), likeliest]), -1),
    scores: graph.reshape(graph.op('Add', [gains, graph.reshape('scores', -1, 1)]), -1),
  };
}

/** One turn of the search. Readings are rows of tokens, the best first. */
function step(graph: GraphBuilder, stock: StockWeights, audio: Memory[]): Graph {
  const first = (values: string): string => graph.op('Gather', [values, graph.scalar(0)]);
  const tokens = graph.op('Gather', ['readings', graph.scalar(-1)], { axis: 1 });
  const { logits, present } = predict(graph, stock, { tokens, position: 'position', audio, past: CACHES });

  const places = graph.newName();
  const candidates = extend(graph, tokens, logits);
  const best = graph.op('TopK', [candidates.scores, graph.integers(MOST_READINGS)], {}, [graph.newName(), places]);
  const least = graph.op('Sub', [first(best), graph.floats([MARGIN])]);
  const isClose = graph.op('GreaterOrEqual', [best, least]);
  const scores = graph.op('Compress', [best, isClose]);
  const kept = graph.op('Compress', [places, isClose]);
  const parents = graph.op('Div', [kept, graph.integers(MOST_READINGS)]);
  const next = graph.op('Gather', [candidates.tokens, kept]);
  const inherit = (rows: string): string => graph.op('Gather', [rows, parents]);
  const readings = graph.op('Concat', [inherit('readings'), graph.reshape(next, -1, 1)], { axis: 1 });
  const goesOn = graph.op('Not', [graph.op('Equal', [first(next), graph.scalar(END_TOKEN)])]);

  const counters = [port('position', [], INT64), port('going', [], BOOL)];
  return graph.toGraph(
    [...counters, port('readings', undefined, INT64), ...['scores', ...CACHES].map((name) => port(name))],
    [
      port(goesOn, [], BOOL),
      port(readings, undefined, INT64),
      ...[scores, ...present.map(inherit)].map((name) => port(name)),
    ],
  );
}

/** `rememberAudio`, but only if `isWanted`. */
function rememberIf(graph: GraphBuilder, isWanted: string, stock: StockWeights, audio: string): Memory[] {
  const [working, idle] = [graph.inner('remember'), graph.inner('idle')];
  const namesOf = (memories: Memory[]): string[] => memories.flatMap(({ keys, values }) => [keys, values]);
  const worked = namesOf(rememberAudio(working, stock, audio)).map((name) => port(name));
  const blanks = worked.map(() => port(idle.op('Identity', [idle.constant([1, 1, 1], Float32Array.of(0))])));
  const branches = {
    then_branch: { graph: working.toGraph([], worked) },
    else_branch: { graph: idle.toGraph([], blanks) },
  };
  const memories = LAYERS.map(() => ({ keys: graph.newName(), values: graph.newName() }));
  graph.op('If', [isWanted], branches, namesOf(memories));
  return memories;
}

/**
 * The likeliest tokens for the encoded `audio` if `isWanted`, and then the end token. The loop is not put inside a
 * branch, because the runtime lays out weights for speed only when they are used at most one graph further in.
 */
export function beamSearch(graph: GraphBuilder, isWanted: string, stock: StockWeights, audio: string): string {
  const body = step(graph.inner('step'), stock, rememberIf(graph, isWanted, stock, audio));
  const frames = graph.op('Gather', [graph.op('Shape', [audio]), graph.scalar(1)]);
  const mostTokens = graph.op('Div', [frames, graph.scalar(FRAMES_FOR_EACH_TOKEN)]);
  const initial = [
    graph.constant([1, 1], BigInt64Array.of(BigInt(START_TOKEN))),
    graph.floats([0]),
    ...CACHES.map(() => graph.constant([1, HEADS, 0, HEAD_WIDTH], new Float32Array())),
  ];
  const finals = initial.map(() => graph.newName());
  const readings = graph.op('Loop', [mostTokens, isWanted, ...initial], { body: { graph: body } }, finals);
  const tokens = graph.rest(graph.op('Gather', [readings, graph.scalar(0)]));
  return graph.op('Concat', [tokens, graph.integers(END_TOKEN)], { axis: 0 });
}
