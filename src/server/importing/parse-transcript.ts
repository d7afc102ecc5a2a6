import { UnreadableTranscript } from '../../formats/read/errors.ts';
import { readTranscriptOrDocument, type TranscriptFile } from '../../formats/read/index.ts';
import type { Turn } from '../../formats/read/types.ts';

const MAX_TURNS_PER_BATCH = 50;
const MAX_CHARACTERS_PER_BATCH = 10_000;

export interface ParsedTranscript extends Omit<TranscriptFile, 'turns'> {
  /** Each is a JSON list of turns, few enough to be stored in a moment. */
  batches: string[];
}

function toBatches(turns: Turn[]): string[] {
  const batches: Turn[][] = [];
  let room = 0;
  for (const turn of turns) {
    if (room <= 0 || batches.at(-1)?.length === MAX_TURNS_PER_BATCH) {
      batches.push([]);
      room = MAX_CHARACTERS_PER_BATCH;
    }
    batches.at(-1)?.push(turn);
    room -= turn.text.length;
  }
  return batches.map((batch) => JSON.stringify(batch));
}

/** A refusal is returned, because an error loses its class and code between threads. */
export async function parseTranscriptFile(
  bytes: Buffer,
  encoding?: string,
): Promise<ParsedTranscript | Pick<UnreadableTranscript, 'code' | 'message'>> {
  try {
    const { turns, ...rest } = await readTranscriptOrDocument(bytes, encoding);
    return { ...rest, batches: toBatches(turns) };
  } catch (error) {
    if (error instanceof UnreadableTranscript) return { code: error.code, message: error.message };
    throw error;
  }
}
