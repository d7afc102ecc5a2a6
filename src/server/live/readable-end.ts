import type { PieceRow, TrackRow } from '../platform/tables.ts';

/** How long a hole, or a track that lags behind the other, is waited for before it is read as silence. */
const MAX_WAIT_MS = 2000;

export interface TrackAhead extends Pick<TrackRow, 'length' | 'last_piece_at'> {
  /** The pieces from the reading position on, in order. */
  pieces: Pick<PieceRow, 'start' | 'end' | 'stored_at'>[];
}

/** How far the tracks of a meeting that is still going on can be read. */
export function readableEnd(position: number, tracks: TrackAhead[], now: number): number {
  const overdue = tracks.flatMap(({ pieces }) => pieces).filter(({ stored_at }) => now - stored_at >= MAX_WAIT_MS);
  const overdueEnd = Math.max(position, ...overdue.map(({ end }) => end));
  const ends = tracks.map(({ pieces, length, last_piece_at }) => {
    const unbrokenEnd = pieces.reduce((end, piece) => (piece.start <= end ? piece.end : end), position);
    const isCatchingUp = unbrokenEnd === length && now - last_piece_at < MAX_WAIT_MS;
    return isCatchingUp ? unbrokenEnd : Math.max(unbrokenEnd, overdueEnd);
  });
  return Math.min(...ends);
}
