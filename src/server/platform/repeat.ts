import { setTimeout as sleep } from 'node:timers/promises';

export interface Repetition {
  /** Waits for the turn that is under way. */
  stop(): Promise<void>;
}

/** Runs `turn` again and again, with a pause before each. It does not keep the process alive. */
export function repeat(pauseMs: number, turn: () => Promise<void>, report: (error: unknown) => void): Repetition {
  const stopping = new AbortController();
  async function run(): Promise<void> {
    while (await sleep(pauseMs, true, { signal: stopping.signal, ref: false }).catch(() => false))
      await turn().catch(report);
  }
  const running = run();
  return {
    stop() {
      stopping.abort();
      return running;
    },
  };
}
