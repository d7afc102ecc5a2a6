import { type EchoState, HISTORY } from '../echo/types.ts';
import type { WorkerPool } from '../pool/worker-pool.ts';
import { isSilent } from '../signal/frames.ts';
import type { Batch } from './batches.ts';

/** Cleans the microphone of each batch in turn, since each needs what was learnt from the one before. */
export async function* withoutEcho(
  pool: WorkerPool,
  batches: AsyncIterable<Batch>,
  signal: AbortSignal,
): AsyncIterable<Batch> {
  let history = new Int16Array(HISTORY);
  let state: EchoState | undefined;
  for await (const batch of batches) {
    const system = new Int16Array(HISTORY + batch.system.length);
    system.set(history);
    system.set(batch.system, HISTORY);
    history = system.slice(-HISTORY);
    if (isSilent(system) || isSilent(batch.mic)) {
      if (state) state.path.delay += state.path.drift * (batch.end - batch.start);
      yield batch;
    } else {
      const cleaned = await pool.runUrgently('cancelEcho', { mic: batch.mic, system, state }, signal);
      state = cleaned.state;
      yield { ...batch, mic: cleaned.mic };
    }
  }
}
