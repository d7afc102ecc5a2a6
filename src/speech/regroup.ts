import { type HeardTrack, PARTY_TRACKS } from '../protocol/recordings.ts';
import { diarize, diarizeTracks, type GroupingRules } from './diarization/diarize.ts';
import { diarizeParties } from './diarization/parties.ts';
import { WorkerPool } from './pool/worker-pool.ts';
import type { AttributedUtterance, Diarization } from './types.ts';

const IDLE_MILLISECONDS = 5000;

export interface Regrouping extends Omit<GroupingRules, 'group'> {
  utterances: AttributedUtterance[];
  isMicrophoneShared: boolean;
}

export interface Regrouped {
  utterances: AttributedUtterance[];
  userSpeakerId: number | null;
  isCountDoubtful: boolean;
}

/** Groups utterances into speakers anew. It has a process of its own, so that it never waits behind a recogniser. */
export class Regrouper {
  readonly #pool = new WorkerPool(1, IDLE_MILLISECONDS);

  async regroup({ utterances, isMicrophoneShared, ...given }: Regrouping, signal: AbortSignal): Promise<Regrouped> {
    const rules: GroupingRules = { ...given, group: (input) => this.#pool.run('group', input, signal) };
    const on = (wanted: HeardTrack): AttributedUtterance[] => utterances.filter(({ track }) => track === wanted);
    const parties = PARTY_TRACKS.map((track) => ({ track, utterances: on(track) }));
    async function group(): Promise<Regrouped & Diarization> {
      if (parties.some((party) => party.utterances.length > 0)) {
        return { ...(await diarizeParties(parties, rules)), userSpeakerId: null };
      }
      if (utterances.every(({ track }) => track === null))
        return { ...(await diarize(utterances, null, rules)), userSpeakerId: null };
      return diarizeTracks({ mic: on('mic'), system: on('system'), isShared: isMicrophoneShared }, rules);
    }
    // The meeting's overlaps stay as they are, since they follow its segments.
    const { overlaps: _, ...regrouped } = await group();
    return regrouped;
  }

  close(): Promise<void> {
    return this.#pool.close();
  }
}
