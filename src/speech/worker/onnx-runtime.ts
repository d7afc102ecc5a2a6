// Runs any graph on the ONNX Runtime in sherpa-onnx's platform package, through its C API.
// sherpa-onnx has no general call, and onnxruntime-node would add 294 MB and an install script that downloads more.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import koffi from 'koffi';

export interface Tensor {
  values: Float32Array;
  shape: number[];
}

/** Takes a graph's first input, and gives its first output. */
export type Graph = (input: Tensor) => Tensor;

const API_VERSION = 17;
const LOG_ERRORS = 3;
const FLOAT = 1;

/** Each function's place in the `OrtApi` table, which only ever grows, and its signature. */
const FUNCTIONS = {
  GetErrorMessage: [2, 'const char *(void *status)'],
  CreateEnv: [3, 'void *(int level, const char *name, _Out_ void **env)'],
  DisableTelemetryEvents: [6, 'void *(void *env)'],
  CreateSessionFromArray: [8, 'void *(void *env, void *model, size_t bytes, void *options, _Out_ void **session)'],
  Run: [9, 'void *(void *session, void *options, void **, void **, size_t, void **, size_t, _Inout_ void **outputs)'],
  CreateSessionOptions: [10, 'void *(_Out_ void **options)'],
  SetIntraOpNumThreads: [24, 'void *(void *options, int threads)'],
  SessionGetInputName: [36, 'void *(void *session, size_t index, void *allocator, _Out_ void **name)'],
  SessionGetOutputName: [37, 'void *(void *session, size_t index, void *allocator, _Out_ void **name)'],
  CreateTensorAsOrtValue: [48, 'void *(void *allocator, int64_t *shape, size_t rank, int type, _Out_ void **value)'],
  GetTensorMutableData: [51, 'void *(void *value, _Out_ void **data)'],
  GetTensorElementType: [60, 'void *(void *info, _Out_ int *type)'],
  GetDimensionsCount: [61, 'void *(void *info, _Out_ size_t *rank)'],
  GetDimensions: [62, 'void *(void *info, int64_t *shape, size_t rank)'],
  GetTensorTypeAndShape: [65, 'void *(void *value, _Out_ void **info)'],
  GetAllocatorWithDefaultOptions: [78, 'void *(_Out_ void **allocator)'],
  ReleaseStatus: [93, 'void (void *status)'],
  ReleaseValue: [96, 'void (void *value)'],
  ReleaseTensorTypeAndShapeInfo: [99, 'void (void *info)'],
  ReleaseSessionOptions: [100, 'void (void *options)'],
} as const;
type FunctionName = keyof typeof FUNCTIONS;

function libraryPath(): string {
  const isWindows = process.platform === 'win32';
  const sherpa = createRequire(import.meta.url).resolve('sherpa-onnx-node');
  const platformPackage = `sherpa-onnx-${isWindows ? 'win' : process.platform}-${process.arch}`;
  const folder = dirname(createRequire(sherpa).resolve(`${platformPackage}/package.json`));
  if (isWindows) return join(folder, 'onnxruntime.dll');
  return join(folder, process.platform === 'darwin' ? 'libonnxruntime.dylib' : 'libonnxruntime.so');
}

const library = koffi.load(libraryPath());
const getApi = koffi.decode(library.func('void *OrtGetApiBase()')(), 'void *');
const table = koffi.call(getApi, koffi.proto('void *GetApi(uint32_t version)'), API_VERSION);
const functions = new Map<string, (...parameters: unknown[]) => unknown>(
  Object.entries(FUNCTIONS).map(([name, [place, signature]]) => {
    const address = koffi.decode(table, place * koffi.sizeof('void *'), 'void *');
    return [name, koffi.decode(address, koffi.proto(signature.replace('(', `${name}(`)))];
  }),
);

function call(name: FunctionName, ...parameters: unknown[]): void {
  const status = functions.get(name)?.(...parameters);
  if (!status) return;
  const message = functions.get('GetErrorMessage')?.(status);
  call('ReleaseStatus', status);
  throw new Error(String(message));
}

/** For the functions that give their result through a last parameter. */
function ask(name: FunctionName, ...parameters: unknown[]): unknown {
  const result = [null];
  call(name, ...parameters, result);
  return result[0];
}

const environment = ask('CreateEnv', LOG_ERRORS, 'subrosa');
call('DisableTelemetryEvents', environment);
const allocator = ask('GetAllocatorWithDefaultOptions');

/** The runtime's own memory, which is valid until the value is released. */
function floatsOf(value: unknown, shape: number[]): Float32Array {
  const bytes = shape.reduce((product, size) => product * size, Float32Array.BYTES_PER_ELEMENT);
  return new Float32Array(koffi.view(ask('GetTensorMutableData', value), bytes));
}

function copyOut(value: unknown): Tensor {
  const info = ask('GetTensorTypeAndShape', value);
  const type = ask('GetTensorElementType', info);
  const sizes = new BigInt64Array(Number(ask('GetDimensionsCount', info)));
  call('GetDimensions', info, sizes, sizes.length);
  call('ReleaseTensorTypeAndShapeInfo', info);
  if (type !== FLOAT) throw new Error('The graph’s output is not of 32-bit floats.');
  const shape = Array.from(sizes, Number);
  return { values: floatsOf(value, shape).slice(), shape };
}

/** The graph runs on the calling thread, and stays loaded until the process ends. */
export function loadGraph(path: string): Graph {
  const options = ask('CreateSessionOptions');
  call('SetIntraOpNumThreads', options, 1);
  // From memory, since a path would have to be in another encoding on Windows.
  const model = readFileSync(path);
  const session = ask('CreateSessionFromArray', environment, model, model.length, options);
  call('ReleaseSessionOptions', options);
  const inputName = ask('SessionGetInputName', session, 0, allocator);
  const outputName = ask('SessionGetOutputName', session, 0, allocator);

  return ({ values, shape }) => {
    const input = ask('CreateTensorAsOrtValue', allocator, shape, shape.length, FLOAT);
    let output: unknown = null;
    try {
      floatsOf(input, shape).set(values);
      output = ask('Run', session, null, [inputName], [input], 1, [outputName], 1);
      return copyOut(output);
    } finally {
      call('ReleaseValue', input);
      call('ReleaseValue', output);
    }
  };
}
