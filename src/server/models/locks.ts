import { lock } from 'proper-lockfile';
import { makePrivateFolder } from '../../durable-files.ts';
import { errorCode } from '../../system-errors.ts';
import { ModelError } from './errors.ts';
import { modelsPath } from './folder.ts';

export const BUSY = 'Another model is being installed or changed. Wait for that to end.';

/** The lock of a killed process runs out after this long. A newcomer waits a little longer, to outlast one. */
const STALE_MS = 5000;
const RETRIES = { retries: 26, factor: 1, minTimeout: 250 };

/** Holds the lock `name` across processes. The work's signal aborts if the lock is lost. */
export async function withLock<Result>(
  dataDir: string,
  name: 'files' | 'choice',
  work: (lost: AbortSignal) => Promise<Result>,
): Promise<Result> {
  await makePrivateFolder(modelsPath(dataDir));
  const loss = new AbortController();
  const release = await lock(modelsPath(dataDir, name), {
    realpath: false,
    stale: STALE_MS,
    update: 1000,
    retries: RETRIES,
    onCompromised: () => loss.abort(new ModelError('conflict', BUSY)),
  }).catch((error: unknown) => {
    throw errorCode(error) === 'ELOCKED' ? new ModelError('conflict', BUSY) : error;
  });
  try {
    return await work(loss.signal);
  } finally {
    if (!loss.signal.aborted) await release();
  }
}
