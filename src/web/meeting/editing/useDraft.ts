import { useEffect, useEffectEvent, useMemo, useState } from 'react';
import type { Segment } from '../../../protocol/transcripts.ts';
import type { Correction } from '../../api/corrections.ts';
import { toast, toastError } from '../../ui/Toast.tsx';
import { carryEdit } from '../carry-edit.ts';
import { segmentAt } from '../segments.ts';
import { isSameSegment, retype } from './edits.ts';
import type { History } from './useHistory.ts';

export interface Draft {
  /** The segment as it was when the user began. */
  base: Segment;
  text: string;
  /** The segment that now stands in its place. */
  anchor: Segment;
  isOutdated: boolean;
  isSaving: boolean;
}

export interface Drafting {
  draft: Draft | undefined;
  /** Saves what is being typed, and goes on to this segment if there is one. */
  moveTo(segment?: Segment): Promise<boolean>;
  type(text: string): void;
  /** Sends a correction that includes the typing. The draft stays if that is refused. */
  commit(correction: Correction): Promise<boolean>;
  discard(): void;
}

function useLeaveWarning(isNeeded: boolean): void {
  useEffect(() => {
    if (!isNeeded) return;
    const warn = (event: Event): void => event.preventDefault();
    addEventListener('beforeunload', warn);
    return () => removeEventListener('beforeunload', warn);
  }, [isNeeded]);
}

/** The segment being edited. It is kept above the list, so that no scrolling or refresh loses the typing. */
export function useDraft(segments: Segment[], history: History, model: string | null): Drafting {
  const [typed, setTyped] = useState<Pick<Draft, 'base' | 'text'> & { model: string | null }>();
  const [isSaving, setSaving] = useState(false);
  const base = typed?.base;
  const anchor = useMemo(
    () => base && (segments.find((one) => isSameSegment(one, base)) ?? segmentAt(segments, base.start) ?? segments[0]),
    [segments, base],
  );
  const isReplaced = !!base && !!anchor && !isSameSegment(anchor, base);
  // When a better transcript arrives, the segment can be saved as if nothing had happened.
  const isCarried = isReplaced && typed?.model !== model;
  const isOutdated = !isSaving && isReplaced && !isCarried;
  const isChanged = typed?.text !== base?.text;
  useLeaveWarning(isChanged);

  // Earlier steps would bring the earlier model's words back.
  const clearHistory = useEffectEvent(history.clear);
  useEffect(() => {
    if (model) clearHistory();
  }, [model]);

  function correct({ edits, ...rest }: Correction): ReturnType<History['correct']> {
    const carried = isCarried ? edits.map((edit) => carryEdit(edit, base.speaker_id, segments)) : edits;
    return history.correct({ ...rest, edits: carried });
  }

  const saveOnLeaving = useEffectEvent((): void => {
    if (typed && isChanged && !isSaving) correct({ edits: [retype(typed.base, typed.text)] }).catch(toastError);
  });
  useEffect(() => () => saveOnLeaving(), []);

  async function commit(correction: Correction): Promise<boolean> {
    if (isSaving) return false;
    setSaving(true);
    try {
      await correct(correction);
      setTyped(undefined);
      return true;
    } catch (error) {
      toastError(error);
      return false;
    } finally {
      setSaving(false);
    }
  }

  async function moveTo(segment?: Segment): Promise<boolean> {
    if (typed && isChanged) {
      if (isOutdated) toast('First choose which version of the open passage to keep.', 'alert');
      if (isOutdated || !(await commit({ edits: [retype(typed.base, typed.text)] }))) return false;
    }
    setTyped(segment && { base: segment, text: segment.text, model });
    return true;
  }

  return {
    draft: typed && anchor && { ...typed, anchor, isOutdated, isSaving },
    moveTo,
    type: (text) => setTyped(typed && { ...typed, text }),
    commit,
    discard: () => setTyped(undefined),
  };
}
