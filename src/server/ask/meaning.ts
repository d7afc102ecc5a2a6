import { findByMeaning, queryEmbedder } from '../meaning/find.ts';
import { findRelated } from '../meaning/related.ts';
import { activeTextModel } from '../models/text-model.ts';
import type { Services } from '../services.ts';
import { type Query, textOf } from './question.ts';
import type { Likeness } from './scores.ts';

/** About as many as six meetings of half an hour have. */
const MAX_STRETCHES = 400;

/** How near each stretch of these meetings is to the question. None without a text model. */
export async function findLikenesses(services: Services, query: Query, meetingIds: string[]): Promise<Likeness[]> {
  const model = query.subjects.length > 0 && (await activeTextModel(services.settings.dataDir));
  const nearest = model && (await findByMeaning(services, textOf(query), meetingIds, MAX_STRETCHES));
  if (!nearest) return [];
  const [vector] = await queryEmbedder.embed(model, [textOf(query)]);
  const related = vector ? await findRelated(services, model, vector, meetingIds, 1) : [];
  return nearest.map(({ recording_id, ...stretch }, rank) => ({
    ...stretch,
    meeting: meetingIds.indexOf(recording_id),
    isBeyondChance: rank < related.length,
  }));
}
