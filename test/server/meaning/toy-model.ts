// A real BERT model that needs no download. Its layer does nothing, and words on one subject share a vector.
import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const SUBJECTS = [
  ['cost', 'price', 'euros'],
  ['cat', 'kitten'],
  ['holiday', 'beach'],
  ['secret', 'merger'],
];
const WIDTH = 16;
const TOKENS = ['[UNK]', ...SUBJECTS.flat()];

function weights(strength) {
  const words = new Float32Array(TOKENS.length * WIDTH);
  for (const [n, subject] of SUBJECTS.entries()) {
    for (const word of subject) words.set([strength, -strength], TOKENS.indexOf(word) * WIDTH + 2 * n);
  }
  const layer = 'encoder.layer.0';
  const linears = ['self.query', 'self.key', 'self.value', 'output.dense'].map((name) => `attention.${name}`);
  return [
    ['embeddings.word_embeddings.weight', [TOKENS.length, WIDTH], words],
    ['embeddings.position_embeddings.weight', [256, WIDTH]],
    ['embeddings.token_type_embeddings.weight', [2, WIDTH]],
    ...[...linears, 'intermediate.dense', 'output.dense'].flatMap((name) => [
      [`${layer}.${name}.weight`, [WIDTH, WIDTH]],
      [`${layer}.${name}.bias`, [WIDTH]],
    ]),
    ...['embeddings', `${layer}.attention.output`, `${layer}.output`].flatMap((name) => [
      [`${name}.LayerNorm.weight`, [WIDTH], new Float32Array(WIDTH).fill(1)],
      [`${name}.LayerNorm.bias`, [WIDTH]],
    ]),
  ];
}

function safetensors(tensors) {
  const [header, parts] = [{}, []];
  let offset = 0;
  for (const [name, shape, values = new Float32Array(shape.reduce((a, b) => a * b))] of tensors) {
    header[name] = { dtype: 'F32', shape, data_offsets: [offset, offset + values.byteLength] };
    offset += values.byteLength;
    parts.push(Buffer.from(values.buffer));
  }
  const json = Buffer.from(JSON.stringify(header));
  return Buffer.concat([Buffer.from(BigUint64Array.of(BigInt(json.length)).buffer), json, ...parts]);
}

const CONFIG = {
  model_type: 'bert',
  hidden_act: 'gelu',
  num_hidden_layers: 1,
  num_attention_heads: 2,
  layer_norm_eps: 1e-12,
};
const TOKENIZER = {
  added_tokens: [],
  normalizer: { type: 'Lowercase' },
  pre_tokenizer: { type: 'BertPreTokenizer' },
  post_processor: null,
  decoder: null,
  model: { type: 'WordPiece', unk_token: '[UNK]', vocab: Object.fromEntries(TOKENS.map((token, id) => [token, id])) },
};

/** Puts `toy`, `other-toy` and `blank`, which knows no word, in a catalogue. Gives the folder that has their files. */
export function offerToyModels(dataDir) {
  const folder = join(dataDir, 'models', 'toys');
  mkdirSync(folder, { recursive: true });
  const models = Object.entries({ toy: 1, 'other-toy': 2, blank: 0 }).map(([id, strength]) => {
    const files = {
      weights: safetensors(weights(strength)),
      config: Buffer.from(JSON.stringify(CONFIG)),
      tokenizer: Buffer.from(JSON.stringify(TOKENIZER)),
    };
    const downloads = Object.entries(files).map(([part, content]) => {
      writeFileSync(join(folder, `${id}-${part}`), content);
      const sha256 = createHash('sha256').update(content).digest('hex');
      return { url: `https://models.invalid/${part}`, part, sha256, bytes: content.length };
    });
    return { id, name: id, family: 'bert-safetensors', unpacked_bytes: 100_000, downloads };
  });
  writeFileSync(join(dataDir, 'models', 'catalogue.json'), JSON.stringify({ models }));
  return folder;
}

export function installToy(server, id = 'toy') {
  return server.command(['models', 'install', id, '--from', offerToyModels(server.dataDir)]);
}
