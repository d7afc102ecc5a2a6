import proto, { type onnx as Onnx } from 'onnx-proto';

export const { onnx } = proto;
export type GraphNode = Onnx.INodeProto;
export type Graph = Onnx.IGraphProto;
export type Tensor = Onnx.ITensorProto;

const { FLOAT, INT8, UINT8, INT64 } = onnx.TensorProto.DataType;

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
