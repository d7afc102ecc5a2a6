import type { ByteRange } from '../../protocol/recordings.ts';
import { ApiError, hasCode, isTransient, isUnanswered } from '../api/errors.ts';
import { sendPiece } from '../api/send-piece.ts';
import { request, withSession } from '../api/session.ts';
import { readRange } from './file-details.ts';
import { MIN_PIECE_BYTES, PieceSize } from './piece-size.ts';

const FIRST_DELAY_MS = 200;
const MAX_DELAY_MS = 10_000;

export interface Transfer {
  id: string;
  file: File;
  signal: AbortSignal;
  onProgress(sentBytes: number): void;
  onTrouble(): void;
}

/** Ends early on cancelling, so that the next file need not wait. */
function pause(milliseconds: number, signal: AbortSignal): Promise<unknown> {
  return new Promise((resolve) => {
    setTimeout(resolve, milliseconds);
    signal.addEventListener('abort', resolve);
  });
}

/** Repeats a step through dropped connections and server errors, until it works or the upload is cancelled. */
export async function persist<T>({ signal, onTrouble }: Transfer, step: () => Promise<T>): Promise<T> {
  for (let delay = FIRST_DELAY_MS; ; delay = Math.min(delay * 2, MAX_DELAY_MS)) {
    signal.throwIfAborted();
    try {
      return await step();
    } catch (error) {
      if (!isTransient(error)) throw error;
      onTrouble();
      await pause(delay, signal);
    }
  }
}

async function sendRange(
  { id, file, signal }: Transfer,
  { start, end }: ByteRange,
  onProgress: (sent: number) => void = () => {},
): Promise<void> {
  const bytes = await readRange(file, start, end);
  await withSession(() => sendPiece({ id, track: 'file', offset: start }, bytes, signal, onProgress));
}

async function storedRanges(transfer: Transfer): Promise<ByteRange[]> {
  const { id, signal } = transfer;
  const params = { id, track: 'file' } as const;
  return (await persist(transfer, () => request('GET /recordings/{id}/tracks/{track}', { params, signal }))).ranges;
}

/** Sends the first and last stored bytes again: the server refuses them if they are another file's. */
export async function matchesStoredBytes(transfer: Transfer): Promise<boolean> {
  const [stored] = await storedRanges(transfer);
  if (!stored) return true;
  const { start, end } = stored;
  const length = Math.min(MIN_PIECE_BYTES, end - start);
  try {
    await persist(transfer, () => sendRange(transfer, { start, end: start + length }));
    await persist(transfer, () => sendRange(transfer, { start: end - length, end }));
    return true;
  } catch (error) {
    if (hasCode(error, 'piece_conflict')) return false;
    throw error;
  }
}

/** Sends one piece from the start of the gap, and returns its length: zero if it has to be smaller. */
async function sendNextPiece(transfer: Transfer, size: PieceSize, gap: ByteRange, sent: number): Promise<number> {
  const length = Math.min(size.bytes, gap.end - gap.start);
  try {
    await sendRange(transfer, { start: gap.start, end: gap.start + length }, (bytes) =>
      transfer.onProgress(sent + bytes),
    );
    size.arrived();
    return length;
  } catch (error) {
    if (error instanceof ApiError && error.status === 413 && !error.body && length > MIN_PIECE_BYTES) {
      size.refused(length);
      return 0;
    }
    if (isUnanswered(error)) size.dropped(length);
    throw error;
  }
}

function gapsIn(stored: ByteRange[], length: number): ByteRange[] {
  return [...stored, { start: length, end: length }]
    .map(({ start }, index) => ({ start: stored[index - 1]?.end ?? 0, end: start }))
    .filter(({ start, end }) => start < end);
}

async function sendGaps(transfer: Transfer, size: PieceSize): Promise<void> {
  const gaps = gapsIn(await storedRanges(transfer), transfer.file.size);
  let sent = gaps.reduce((rest, { start, end }) => rest - (end - start), transfer.file.size);
  transfer.onProgress(sent);
  for (const gap of gaps) {
    while (gap.start < gap.end) {
      const length = await persist(transfer, () => sendNextPiece(transfer, size, gap, sent));
      gap.start += length;
      sent += length;
    }
  }
}

/** Sends whatever the server lacks of the file, and has it start work. */
export async function sendFile(transfer: Transfer): Promise<void> {
  const { id, file, signal } = transfer;
  const size = new PieceSize();
  const body = { lengths: { file: file.size } };
  const finish = (): Promise<unknown> => request('POST /recordings/{id}/finish', { params: { id }, body, signal });
  await sendGaps(transfer, size);
  try {
    await persist(transfer, finish);
  } catch (error) {
    if (!hasCode(error, 'upload_incomplete')) throw error;
    await sendGaps(transfer, size);
    await persist(transfer, finish);
  }
}
