import { TextEmbedder, type TextModel } from '../../speech/index.ts';
import { activeTextModel } from '../models/text-model.ts';
import { pace } from '../platform/pace.ts';
import type { Services } from '../services.ts';
import { currentVectors } from './stored.ts';
import { guessTableFor, promisingRows, similarityTo } from './vectors.ts';

export interface SimilarStretch {
  recording_id: string;
  start: number;
  end: number;
  /** A cosine. */
  similarity: number;
}

/** Nearly four times the usual error, so that hardly any stretch is wrongly passed over. */
const MAX_GUESS_ERROR = 0.15;

/** A process of its own, so that nobody who is waiting for an answer waits behind the embedding of meetings. */
export const queryEmbedder = new TextEmbedder({ idleMs: 10 * 60_000, isBackground: false });

/** Best first, among only these meetings. `minSimilarity` may rise with the number of stretches that are compared. */
export async function findNearest(
  services: Pick<Services, 'db' | 'secrets'>,
  { fingerprint }: TextModel,
  query: Float32Array,
  meetingIds: string[],
  limit: number,
  minSimilarity = (_compared: number): number => Number.NEGATIVE_INFINITY,
): Promise<SimilarStretch[]> {
  const table = guessTableFor(query);
  let compared = 0;
  let found: SimilarStretch[] = [];
  let floor = Number.NEGATIVE_INFINITY;
  const best = (): SimilarStretch[] => found.sort((a, b) => b.similarity - a.similarity).slice(0, limit);
  for await (const [recording_id, vectors] of currentVectors(services, fingerprint, meetingIds)) {
    compared += vectors.starts.length;
    floor = Math.max(floor, minSimilarity(compared));
    const { starts, ends } = vectors;
    for (const row of promisingRows(table, vectors, floor - MAX_GUESS_ERROR)) {
      const similarity = similarityTo(query, vectors, row);
      if (similarity > floor) found.push({ recording_id, start: starts[row] ?? 0, end: ends[row] ?? 0, similarity });
    }
    if (found.length > 2 * limit) {
      found = best();
      floor = Math.max(floor, found.at(-1)?.similarity ?? floor);
    }
    await pace();
  }
  return best().filter(({ similarity }) => similarity >= floor);
}

/** The stretches of talk nearest in meaning to a text, best first. Null if no text model is in use, or it fails. */
export async function findByMeaning(
  services: Pick<Services, 'db' | 'secrets' | 'settings' | 'log'>,
  text: string,
  meetingIds: string[],
  limit: number,
): Promise<SimilarStretch[] | null> {
  const model = await activeTextModel(services.settings.dataDir);
  if (!model) return null;
  const [query] = await queryEmbedder.embed(model, [text]).catch((err: unknown) => {
    services.log.error({ err }, 'The text model failed, so only words were searched');
    return [];
  });
  return query ? findNearest(services, model, query, meetingIds, limit) : null;
}
