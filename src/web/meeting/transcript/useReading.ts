import { useMemo, useState } from 'react';
import type { Segment } from '../../../protocol/transcripts.ts';
import { type Reading, readWithoutFillers } from './reading.ts';

const STORAGE_KEY = 'hide-fillers';

const AS_STORED: Reading = { tidied: new Map(), fillers: new Set() };

export interface FillerSwitch {
  hasFillers: boolean;
  isOn: boolean;
  toggle(): void;
}

export function useReading(segments: Segment[], language: string | null): [Reading, FillerSwitch] {
  const [isOn, setOn] = useState(() => localStorage.getItem(STORAGE_KEY) === 'true');
  const reading = useMemo(() => readWithoutFillers(segments, language), [segments, language]);

  function toggle(): void {
    setOn(!isOn);
    localStorage.setItem(STORAGE_KEY, String(!isOn));
  }
  return [isOn ? reading : AS_STORED, { hasFillers: reading.tidied.size > 0, isOn, toggle }];
}
