import type { LiveTrack } from '../protocol/recordings.ts';
import { WorkerPool } from './pool.ts';
import { assignSpeakers, type Grouper } from './tracks/speakers.ts';
import type { SpokenPiece } from './types.ts';

const IDLE_MILLISECONDS = 5000;

export interface Regrouping {
  pieces: SpokenPiece[];
  /** They are counted when this is left out. */
  speakers: number | undefined;
  isMicrophoneShared: boolean;
}

export interface Regrouped {
  pieces: SpokenPiece[];
  userSpeakerId: number | null;
}

/** Groups pieces into speakers anew. It has a process of its own, so that it never waits behind a recogniser. */
export class Regrouper {
  readonly #pool = new WorkerPool(1, IDLE_MILLISECONDS);

  async regroup({ pieces, speakers, isMicrophoneShared }: Regrouping, signal: AbortSignal): Promise<Regrouped> {
    const group: Grouper = (input) => this.#pool.run('group', input, signal);
    if (pieces.some(({ track }) => track !== null)) {
      const on = (wanted: LiveTrack): SpokenPiece[] => pieces.filter(({ track }) => track === wanted);
      const seconds = Number.POSITIVE_INFINITY;
      const meeting = { mic: on('mic'), system: on('system'), seconds, isShared: isMicrophoneShared, speakers };
      return assignSpeakers(meeting, group);
    }
    const labels = await group({ phrasesByPiece: pieces.map(({ phrases }) => phrases), speakers });
    return { pieces: pieces.map((piece, index) => ({ ...piece, speakerId: labels[index] ?? 0 })), userSpeakerId: null };
  }

  close(): Promise<void> {
    return this.#pool.close();
  }
}
