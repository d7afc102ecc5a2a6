import type { ChildProcess } from 'node:child_process';
import { constants, setPriority } from 'node:os';

/** Heavy work gives way to the process that stores uploads and answers requests. */
export function lowerPriority({ pid }: ChildProcess): void {
  try {
    if (pid) setPriority(pid, constants.priority.PRIORITY_BELOW_NORMAL);
  } catch {
    // The child has gone already, or runs at a still lower priority.
  }
}
