import { useRef, useState } from 'react';
import { type Correction, sendCorrection } from '../../api/corrections.ts';
import { hasCode } from '../../api/errors.ts';
import { toast, toastError } from '../../ui/Toast.tsx';

const MAX_UNDO_STEPS = 200;

type Direction = 'undo' | 'redo';
type Steps = Record<Direction, Correction[]>;

const NO_STEPS: Steps = { undo: [], redo: [] };

export interface History {
  isBusy: boolean;
  can(direction: Direction): boolean;
  /** Rejects if the correction is refused. */
  correct(correction: Correction): Promise<void>;
  step(direction: Direction): void;
  clear(): void;
}

/** Undo lives in the page alone, so that words which were taken out do not stay on the server. */
export function useHistory(recordingId: string): History {
  const [steps, setShownSteps] = useState(NO_STEPS);
  const [waiting, setWaiting] = useState(0);
  const latest = useRef(NO_STEPS);
  const queue = useRef<Promise<unknown>>(Promise.resolve());

  function setSteps(changes: Partial<Steps>): void {
    latest.current = { ...latest.current, ...changes };
    setShownSteps(latest.current);
  }

  /** One at a time, so that quick presses of undo each find the step before them done. */
  function inTurn(work: () => Promise<void>): Promise<void> {
    setWaiting((count) => count + 1);
    const done = queue.current.then(work).finally(() => setWaiting((count) => count - 1));
    queue.current = done.catch(() => {});
    return done;
  }

  async function correct(correction: Correction): Promise<void> {
    const undo = await sendCorrection(recordingId, correction);
    setSteps({ undo: [...latest.current.undo, undo].slice(-MAX_UNDO_STEPS), redo: [] });
  }

  async function step(direction: Direction): Promise<void> {
    const opposite = direction === 'undo' ? 'redo' : 'undo';
    const correction = latest.current[direction].at(-1);
    if (!correction) return;
    try {
      const inverse = await sendCorrection(recordingId, correction);
      setSteps({ [opposite]: [...latest.current[opposite], inverse] });
    } catch (error) {
      if (!hasCode(error, 'edit_conflict')) throw error;
      toast(`That passage has been changed since, so there is no way to ${direction} this step.`, 'alert');
    }
    setSteps({ [direction]: latest.current[direction].slice(0, -1) });
  }

  return {
    isBusy: waiting > 0,
    can: (direction) => steps[direction].length > 0,
    correct: (correction) => inTurn(() => correct(correction)),
    step: (direction) => void inTurn(() => step(direction)).catch(toastError),
    clear: () => setSteps(NO_STEPS),
  };
}
