import type { SearchHit, SearchQuery } from '../../protocol/search.ts';
import { cosine, type TextModel } from '../../speech/index.ts';
import { queryEmbedder, type SimilarStretch } from '../meaning/find.ts';
import { findRelated } from '../meaning/related.ts';
import { countWords } from '../meaning/stretches.ts';
import { activeTextModel } from '../models/text-model.ts';
import { pace } from '../platform/pace.ts';
import type { Database } from '../platform/tables.ts';
import type { Services } from '../services.ts';
import { loadHits } from './hits.ts';
import { findScope, type Scope } from './scope.ts';

const MAX_HITS = 10;
/** A filter by person rules some out. */
const MAX_CANDIDATES = 60;
/** The model reads only the best stretches again, sentence by sentence, since that takes as long as the search. */
const MAX_REREAD_STRETCHES = 3;
const MAX_REREAD_SENTENCES = 12;
/** Far more than a stretch holds. A transcript file can claim any amount for one moment. */
const MAX_REMARKS = 40;
const MAX_REREAD_CHARACTERS = 5000;
const MIN_SENTENCE_WORDS = 4;
/** A stretch counts as a person's if they said this much of it. */
const MIN_PERSONS_SHARE = 0.3;

const SENTENCE = /\S.*?(?:[.?!…؟।](?=\s|$)|[。？！]|$)/gs;

/** Some of a segment's text, and the segment's entry in the search index. */
interface Remark {
  entryId: number;
  text: string;
  offset: number;
}

function lengthOf(remarks: Remark[]): number {
  return remarks.reduce((sum, { text }) => sum + text.length, 0);
}

/** Longest first. */
async function remarksIn(db: Database, stretch: SimilarStretch, { isWantedSpeaker }: Scope): Promise<Remark[]> {
  let query = db
    .selectFrom('segments')
    .innerJoin('search_entries as entries', 'entries.segment_id', 'segments.id')
    .select(['entries.id as entryId', 'text'])
    .where('segments.recording_id', '=', stretch.recording_id)
    .where('start', '<=', stretch.end)
    .where((row) => row('start', '<', stretch.end).or('start', '=', stretch.start))
    .where((row) => row('end', '>', stretch.start).or('start', '=', stretch.start))
    .orderBy('start')
    .limit(MAX_REMARKS);
  const read = async (): Promise<Remark[]> =>
    (await query.execute()).map((row) => ({ ...row, offset: 0 })).sort((a, b) => b.text.length - a.text.length);
  const all = await read();
  if (!isWantedSpeaker) return all;
  const speakers = db.selectFrom('speakers').select('speakers.id').where(isWantedSpeaker);
  query = query.where('speaker_id', 'in', speakers.where('speakers.recording_id', '=', stretch.recording_id));
  const theirs = await read();
  return lengthOf(theirs) >= MIN_PERSONS_SHARE * lengthOf(all) ? theirs : [];
}

async function nearestSentence(model: TextModel, query: Float32Array, remarks: Remark[]): Promise<Remark | undefined> {
  const sentences = remarks
    .filter((_, index) => lengthOf(remarks.slice(0, index)) < MAX_REREAD_CHARACTERS)
    .flatMap(({ entryId, text }) =>
      Array.from(text.matchAll(SENTENCE), (match) => ({ entryId, text: match[0], offset: match.index })),
    )
    .filter(({ text }) => countWords(text) >= MIN_SENTENCE_WORDS)
    .slice(0, MAX_REREAD_SENTENCES);
  if (sentences.length <= 1) return sentences[0];
  const texts = sentences.map(({ text }) => text);
  const similarities = (await queryEmbedder.embed(model, texts)).map((vector) => cosine(query, vector));
  return sentences[similarities.indexOf(Math.max(...similarities))];
}

/** Best first. Each stretch is given as one of its segments: that with the nearest sentence, or else the longest. */
export async function searchByMeaning(services: Services, userId: string, asked: SearchQuery): Promise<SearchHit[]> {
  const { db, settings } = services;
  const isExact = /["“”„]/.test(asked.q) || !/\p{L}/u.test(asked.q);
  const model = await activeTextModel(settings.dataDir);
  if (!model || isExact || asked.within === 'titles' || asked.offset > 0) return [];
  const [scope, [query]] = await Promise.all([findScope(db, userId, asked), queryEmbedder.embed(model, [asked.q])]);
  if (!query) return [];

  const found = new Map<number, SearchHit>();
  let rereads = 0;
  for (const stretch of await findRelated(services, model, query, scope.meetingIds, MAX_CANDIDATES)) {
    await pace();
    const remarks = await remarksIn(db, stretch, scope);
    const isReread = remarks.length > 0 && rereads++ < MAX_REREAD_STRETCHES;
    const sentence = isReread ? await nearestSentence(model, query, remarks) : undefined;
    const shown = sentence ?? remarks[0];
    if (!shown || found.has(shown.entryId)) continue;
    const [hit] = await loadHits(db, userId, [shown.entryId]);
    const highlights = sentence ? [{ start: sentence.offset, end: sentence.offset + sentence.text.length }] : [];
    if (hit) found.set(shown.entryId, { ...hit, highlights });
    if (found.size === MAX_HITS) break;
  }
  return [...found.values()];
}
