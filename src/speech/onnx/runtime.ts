// Runs any graph on the ONNX Runtime in sherpa-onnx's platform package, through its C API.
// sherpa-onnx has no general call, and onnxruntime-node would add 294 MB and an install script that downloads more.
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import koffi from 'koffi';

const API_VERSION = 17;
const LOG_ERRORS = 3;
const [FLOAT, INT64] = [1, 7];

/** Each function's place in the `OrtApi` table, which only ever grows, and its signature. */
const FUNCTIONS = {
  GetErrorMessage: [2, 'const char *(void *status)'],
  CreateEnv: [3, 'void *(int level, const char *name, _Out_ void **env)'],
  DisableTelemetryEvents: [6, 'void *(void *env)'],
  CreateSession: [7, 'void *(void *env, void *path, void *options, _Out_ void **session)'],
  Run: [9, 'void *(void *session, void *options, void *, void *, size_t, void *, size_t, void *outputs)'],
  CreateSessionOptions: [10, 'void *(_Out_ void **options)'],
  DisableMemPattern: [17, 'void *(void *options)'],
  SetIntraOpNumThreads: [24, 'void *(void *options, int threads)'],
  SessionGetInputCount: [30, 'void *(void *session, _Out_ size_t *count)'],
  SessionGetOutputCount: [31, 'void *(void *session, _Out_ size_t *count)'],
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

/** koffi unloads a library that nothing refers to, so it is kept with its functions. */
const runtime = { library, functions };

function call(name: FunctionName, ...parameters: unknown[]): void {
  const status = runtime.functions.get(name)?.(...parameters);
  if (!status) return;
  const message = runtime.functions.get('GetErrorMessage')?.(status);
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

/** Numbers in the runtime's own memory. They pass from graph to graph without being copied. */
export class Tensor {
  readonly address: bigint;
  #shape: number[] | undefined;

  constructor(address: bigint, shape?: number[]) {
    this.address = address;
    this.#shape = shape;
  }

  static #create(shape: number[], type: number): Tensor {
    return new Tensor(ask('CreateTensorAsOrtValue', allocator, shape, shape.length, type) as bigint, shape);
  }

  static ofFloats(values: ArrayLike<number>, shape = [values.length]): Tensor {
    const tensor = Tensor.#create(shape, FLOAT);
    tensor.floats().set(values);
    return tensor;
  }

  static ofIntegers(values: number[], shape = [values.length]): Tensor {
    const tensor = Tensor.#create(shape, INT64);
    new BigInt64Array(tensor.#bytes(BigInt64Array.BYTES_PER_ELEMENT)).set(values.map(BigInt));
    return tensor;
  }

  get shape(): number[] {
    this.#shape ??= this.#describe().shape;
    return this.#shape;
  }

  get holdsFloats(): boolean {
    return this.#describe().type === FLOAT;
  }

  /** A view, which is valid until the tensor is released. */
  floats(): Float32Array {
    return new Float32Array(this.#bytes(Float32Array.BYTES_PER_ELEMENT));
  }

  integers(): number[] {
    return Array.from(new BigInt64Array(this.#bytes(BigInt64Array.BYTES_PER_ELEMENT)), Number);
  }

  #bytes(bytesEach: number): ArrayBuffer {
    const bytes = this.shape.reduce((product, size) => product * size, bytesEach);
    return bytes === 0 ? new ArrayBuffer(0) : koffi.view(ask('GetTensorMutableData', this.address), bytes);
  }

  #describe(): { type: unknown; shape: number[] } {
    const info = ask('GetTensorTypeAndShape', this.address);
    const type = ask('GetTensorElementType', info);
    const sizes = new BigInt64Array(Number(ask('GetDimensionsCount', info)));
    call('GetDimensions', info, sizes, sizes.length);
    call('ReleaseTensorTypeAndShapeInfo', info);
    return { type, shape: Array.from(sizes, Number) };
  }
}

export function release(tensors: Tensor[]): void {
  for (const { address } of tensors) call('ReleaseValue', address);
}

/** Releases the tensors however the work ends. */
export function withTensors<List extends Tensor[], Result>(
  tensors: [...List],
  work: (tensors: List) => Result,
): Result {
  try {
    return work(tensors);
  } finally {
    release(tensors);
  }
}

/** A graph. It runs on the calling thread and `threads - 1` more, and stays loaded until the process ends. */
export class Session<Outputs extends Tensor[] = [Tensor, ...Tensor[]]> {
  readonly #session: unknown;
  readonly #inputNames: BigUint64Array;
  readonly #outputNames: BigUint64Array;

  constructor(path: string, threads = 1) {
    const options = ask('CreateSessionOptions');
    call('SetIntraOpNumThreads', options, threads);
    // Shapes differ from run to run, and a plan would be kept for each.
    call('DisableMemPattern', options);
    const nativePath = Buffer.from(`${path}\0`, process.platform === 'win32' ? 'utf16le' : 'utf8');
    this.#session = ask('CreateSession', environment, nativePath, options);
    call('ReleaseSessionOptions', options);
    this.#inputNames = this.#names('Input');
    this.#outputNames = this.#names('Output');
  }

  get inputCount(): number {
    return this.#inputNames.length;
  }

  /** Inputs and outputs are in the graph's own order. The caller releases both. */
  run(inputs: Tensor[]): Outputs {
    if (inputs.length !== this.inputCount) throw new Error(`The graph takes ${this.inputCount} inputs.`);
    const given = BigUint64Array.from(inputs, ({ address }) => address);
    const results = new BigUint64Array(this.#outputNames.length);
    call('Run', this.#session, null, this.#inputNames, given, given.length, this.#outputNames, results.length, results);
    return Array.from(results, (address) => new Tensor(address)) as Outputs;
  }

  #names(side: 'Input' | 'Output'): BigUint64Array {
    const length = Number(ask(`SessionGet${side}Count`, this.#session));
    const nameAt = (index: number): bigint => ask(`SessionGet${side}Name`, this.#session, index, allocator) as bigint;
    return BigUint64Array.from({ length }, (_, index) => nameAt(index));
  }
}
