import type { LiveTrack } from '../protocol/recordings.ts';
import { WorkerPool } from './pool.ts';
import { diarize, diarizeTracks, type GroupingRules } from './tracks/speakers.ts';
import type { SpokenPiece } from './types.ts';

const IDLE_MILLISECONDS = 5000;

export interface Regrouping extends Omit<GroupingRules, 'group'> {
  pieces: SpokenPiece[];
  isMicrophoneShared: boolean;
}

export interface Regrouped {
  pieces: SpokenPiece[];
  userSpeakerId: number | null;
  isCountDoubtful: boolean;
}

/** Groups pieces into speakers anew. It has a process of its own, so that it never waits behind a recogniser. */
export class Regrouper {
  readonly #pool = new WorkerPool(1, IDLE_MILLISECONDS);

  async regroup({ pieces, isMicrophoneShared, ...given }: Regrouping, signal: AbortSignal): Promise<Regrouped> {
    const rules: GroupingRules = { ...given, group: (input) => this.#pool.run('group', input, signal) };
    const on = (wanted: LiveTrack): SpokenPiece[] => pieces.filter(({ track }) => track === wanted);
    // The meeting's overlaps stay as they are, since they follow its segments.
    const { overlaps: _, ...regrouped } = pieces.some(({ track }) => track !== null)
      ? await diarizeTracks({ mic: on('mic'), system: on('system'), isShared: isMicrophoneShared }, rules)
      : { ...(await diarize(pieces, null, rules)), userSpeakerId: null };
    return regrouped;
  }

  close(): Promise<void> {
    return this.#pool.close();
  }
}
