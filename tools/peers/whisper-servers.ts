// Real transcription servers from PyPI, running Whisper tiny on loopback, for the tests of endpoints.
import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { childEnvironment } from '../../src/child-environment.ts';
import { packagePath } from '../../src/package-files.ts';
import { download } from '../../src/server/models/download.ts';
import { pythonIn, runPython } from '../python.ts';
import { cachedFolder, versionedName } from '../tool-cache.ts';

const REQUIREMENTS = packagePath('tools', 'peers', 'server-requirements.txt');
const CONVERTER = packagePath('tools', 'peers', 'to_ctranslate2.py');

const HUB = 'https://huggingface.co/openai/whisper-tiny/resolve/main';
const FILES: [name: string, bytes: number, sha256: string][] = [
  ['model.safetensors', 151_061_672, '7ebd0e69e78190ffe1438491fa05cc1f5c1aa3a4c4db3bc1723adbb551ea2395'],
  ['config.json', 1983, 'ffdccec4f3211f4c63310f2b7098f309fe70f3952cedc5e4d11e43f5b2379b98'],
  ['generation_config.json', 3747, 'a5d5325911f16e74001a72fa13d6e208eee51548f994646de1f4b4cc8b35b512'],
  ['tokenizer.json', 2_480_466, '27fc476bfe7f17299480be2273fc0608e4d5a99aba2ab5dec5374b4482d1a566'],
];

/** open-asr-server makes `tiny` of this name, which faster-whisper finds as a folder where it runs. */
export const SERVED_MODEL = 'openai/whisper-tiny';
const MODEL_FOLDER = 'tiny';
/** Only open-asr-server asks for it. */
export const SERVED_KEY = 'key-of-the-test-server';
export const READY_TEXT = 'Uvicorn running on';

const COMMANDS = {
  'open-asr-server': ['uvicorn', '--factory', 'open_asr_server.app:create_app'],
  'faster-whisper-server': ['faster_whisper_server', MODEL_FOLDER],
};

const run = promisify(execFile);

function installServers(): Promise<string> {
  return cachedFolder(versionedName('whisper-servers', [REQUIREMENTS]), async (folder) => {
    runPython(['-m', 'venv', folder]);
    const flags = ['--quiet', '--no-compile', '--no-deps', '--only-binary=:all:'];
    await run(pythonIn(folder), ['-m', 'pip', 'install', ...flags, '--requirement', REQUIREMENTS]);
  });
}

function convertModel(python: string): Promise<string> {
  return cachedFolder(versionedName('whisper-tiny-ctranslate2', [CONVERTER, REQUIREMENTS]), async (folder) => {
    const signal = AbortSignal.timeout(10 * 60_000);
    for (const [name, bytes, sha256] of FILES) {
      const [url, path] = [`${HUB}/${name}`, join(folder, name)];
      await download({ url, bytes, path, remedy: 'Try again.', onProgress: () => {}, signal });
      const hash = createHash('sha256').update(await readFile(path));
      if (hash.digest('hex') !== sha256) throw new Error(`${url} does not have the pinned SHA-256.`);
    }
    await run(python, [CONVERTER, folder, join(folder, MODEL_FOLDER)]);
    for (const [name] of FILES) await rm(join(folder, name));
  });
}

/** It serves `/v1` once it has printed `READY_TEXT`, and makes no request of its own. */
export async function spawnWhisperServer(name: keyof typeof COMMANDS, port: number): Promise<ChildProcess> {
  const python = pythonIn(await installServers());
  return spawn(python, ['-m', ...COMMANDS[name], '--host', '127.0.0.1', '--port', String(port)], {
    cwd: await convertModel(python),
    env: {
      ...childEnvironment(),
      HF_HUB_OFFLINE: '1',
      HF_HUB_DISABLE_TELEMETRY: '1',
      OPEN_ASR_SERVER_API_KEY: SERVED_KEY,
      // Other tests run meanwhile, and threads that wait for a busy core are far slower than one.
      OMP_NUM_THREADS: '1',
    },
  });
}
