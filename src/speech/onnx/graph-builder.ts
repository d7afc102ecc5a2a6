import { type Graph, type GraphNode, onnx, type Tensor, tensor } from './proto.ts';

const { AttributeType } = onnx.AttributeProto;
const RUNTIME_DOMAIN = 'com.microsoft';

/** A bare number is an integer. */
type Attributes = Record<string, number | number[] | string | { float: number }>;

function toAttribute([name, value]: [string, Attributes[string]]): NonNullable<GraphNode['attribute']>[number] {
  if (typeof value === 'number') return { name, type: AttributeType.INT, i: value };
  if (typeof value === 'string') return { name, type: AttributeType.STRING, s: Buffer.from(value) };
  if (Array.isArray(value)) return { name, type: AttributeType.INTS, ints: value };
  return { name, type: AttributeType.FLOAT, f: value.float };
}

/** An input or output of a graph. A dimension given as a name may have any size. */
export function port(
  name: string,
  dims?: (number | string)[],
  elemType = onnx.TensorProto.DataType.FLOAT,
): NonNullable<Graph['input']>[number] {
  const dim = dims?.map((size) => (typeof size === 'number' ? { dimValue: size } : { dimParam: size }));
  return { name, type: { tensorType: { elemType, shape: dim && { dim } } } };
}

/** Writes an ONNX graph as expressions. A value is known by its name. */
export class GraphBuilder {
  readonly #name: string;
  readonly #nodes: GraphNode[] = [];
  readonly #weights: Tensor[] = [];
  #values = 0;

  constructor(name: string) {
    this.#name = name;
  }

  newName(): string {
    return `${this.#name}.${this.#values++}`;
  }

  constant(dims: number[], values: Parameters<typeof tensor>[2]): string {
    const name = this.newName();
    this.#weights.push(tensor(name, dims, values));
    return name;
  }

  floats(values: ArrayLike<number>): string {
    return this.constant([values.length], Float32Array.from(values));
  }

  integers(...values: number[]): string {
    return this.constant([values.length], BigInt64Array.from(values, BigInt));
  }

  scalar(value: number): string {
    return this.constant([], BigInt64Array.of(BigInt(value)));
  }

  /** Gives the first output. An operator written `runtime.Name` is one of ONNX Runtime's own. */
  op(type: string, input: string[], attributes: Attributes = {}, output = [this.newName()]): string {
    const opType = type.replace('runtime.', '');
    const domain = opType === type ? '' : RUNTIME_DOMAIN;
    this.#nodes.push({ opType, domain, input, output, attribute: Object.entries(attributes).map(toAttribute) });
    return output[0] ?? '';
  }

  reshape(value: string, ...dims: number[]): string {
    return this.op('Reshape', [value, this.integers(...dims)]);
  }

  toFloats(value: string): string {
    return this.op('Cast', [value], { to: onnx.TensorProto.DataType.FLOAT });
  }

  /** `bytes * scale + offset`. The runtime works out a constant once, as it loads the file. */
  dequantise(bytes: string, scale: number, offset: number): string {
    return this.op('Add', [this.op('Mul', [this.toFloats(bytes), this.floats([scale])]), this.floats([offset])]);
  }

  toGraph(input: Graph['input'], output: Graph['output']): Graph {
    return { name: this.#name, node: this.#nodes, input, output, initializer: this.#weights };
  }

  toModel(input: Graph['input'], output: Graph['output']): Uint8Array {
    const opsetImport = [{ version: 17 }, { domain: RUNTIME_DOMAIN, version: 1 }];
    return onnx.ModelProto.encode({ irVersion: 8, opsetImport, graph: this.toGraph(input, output) }).finish();
  }
}
