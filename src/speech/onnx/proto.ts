import proto, { type onnx as Onnx } from 'onnx-proto';

export const { onnx } = proto;
export type GraphNode = Onnx.INodeProto;
export type Graph = Onnx.IGraphProto;
export type Tensor = Onnx.ITensorProto;

const { INT, INTS } = onnx.AttributeProto.AttributeType;
const { FLOAT, INT8, UINT8, INT64 } = onnx.TensorProto.DataType;

export function node(
  opType: string,
  input: string[],
  output: string | string[],
  attributes: Record<string, number | number[]> = {},
): GraphNode {
  const attribute = Object.entries(attributes).map(([name, value]) =>
    Array.isArray(value) ? { name, type: INTS, ints: value } : { name, type: INT, i: value },
  );
  return { opType, input, output: [output].flat(), attribute };
}

type Values = Float32Array | Int8Array | Uint8Array | BigInt64Array;

function dataTypeOf(values: Values): number {
  if (values instanceof Float32Array) return FLOAT;
  if (values instanceof BigInt64Array) return INT64;
  return values instanceof Int8Array ? INT8 : UINT8;
}

export function tensor(name: string, dims: number[], values: Values): Tensor {
  const rawData = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
  return { name, dims, dataType: dataTypeOf(values), rawData };
}
