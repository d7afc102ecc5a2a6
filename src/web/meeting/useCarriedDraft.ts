import { useEffect, useEffectEvent, useState } from 'react';
import type { Correction } from '../../protocol/corrections.ts';
import { carryEdit } from './carry-edit.ts';
import { retype } from './editing/edits.ts';
import type { Drafting } from './editing/useDraft.ts';
import type { Reading } from './useReading.ts';

/** Lets a passage that is being edited be saved as if nothing had happened, when a better transcript arrives. */
export function useCarriedDraft(reading: Reading): Reading {
  const { recording, segments, drafting, history } = reading;
  const { model } = recording;
  const { draft } = drafting;
  const [opened, setOpened] = useState({ base: draft?.base, model });
  if (opened.base !== draft?.base) setOpened({ base: draft?.base, model });

  // Earlier steps would bring the earlier model's words back.
  const clearHistory = useEffectEvent(history.clear);
  useEffect(() => {
    if (model) clearHistory();
  }, [model]);

  if (!draft?.isOutdated || opened.model === model) return reading;
  const { base, text } = draft;

  function commit({ edits, ...rest }: Correction): Promise<boolean> {
    return drafting.commit({ ...rest, edits: edits.map((edit) => carryEdit(edit, base.speaker_id, segments)) });
  }

  const moveTo: Drafting['moveTo'] = async (segment) => {
    if (text === base.text) return drafting.moveTo(segment);
    return commit({ edits: [retype(base, text)] });
  };

  return { ...reading, drafting: { ...drafting, draft: { ...draft, isOutdated: false }, commit, moveTo } };
}
