import { spawn } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { freePort } from '../../tools/free-port.ts';
import { watchStart } from './processes.ts';

const BUCKET = 'subrosa';
const PROGRAM = fileURLToPath(new URL('./s3-process.mjs', import.meta.url));

/** A running store, from the two plain values that a global setup can hand to a test. */
export function s3At({ endpoint, folder }) {
  return {
    endpoint,
    folder,
    settingsFor: (prefix) => ({
      SUBROSA_S3_ENDPOINT: endpoint,
      SUBROSA_S3_BUCKET: BUCKET,
      SUBROSA_S3_PREFIX: prefix,
      SUBROSA_S3_ACCESS_KEY_ID: 'S3RVER',
      SUBROSA_S3_SECRET_ACCESS_KEY: 'S3RVER',
    }),
    /** Paths of the files that hold the objects below a prefix. Each is the object's key and `._S3rver_object`. */
    files(prefix) {
      const root = join(folder, BUCKET, prefix);
      const names = existsSync(root) ? readdirSync(root, { recursive: true }) : [];
      return names.filter((name) => name.endsWith('._S3rver_object')).map((name) => join(root, name));
    },
  };
}

/** An S3-compatible server on loopback, in a process of its own. `halt` and `resume` make an outage. */
export async function startS3() {
  const [port, folder] = [await freePort(), mkdtempSync(join(tmpdir(), 'subrosa-s3-'))];
  const server = { output: '' };

  async function resume() {
    // Its tokens for the next page of a listing use DES.
    server.process = spawn(process.execPath, ['--openssl-legacy-provider', PROGRAM, folder, port, BUCKET], { env: {} });
    await watchStart(server, 'listening');
  }

  async function halt() {
    server.process.kill('SIGKILL');
    await server.exited;
  }

  async function stop() {
    await halt();
    rmSync(folder, { recursive: true, force: true });
  }

  await resume();
  return { ...s3At({ endpoint: `http://127.0.0.1:${port}`, folder }), halt, resume, stop };
}
