// Something is always nearest to a query, even to nonsense. This tells a real likeness from a chance one.
import { cosine, type TextModel } from '../../speech/index.ts';
import type { Services } from '../services.ts';
import { findNearest, queryEmbedder, type SimilarStretch } from './find.ts';

/** Nonsense is about as near to these as to any talk, so a likeness is counted from there. */
const TALK_OF_NOTHING = [
  'Okay. Yeah, so, I mean, that is the thing, right? We did the one and then the other one. Well, I do not know. Right.',
  'And then he said that we could just look at it again, which is sort of what I was thinking. Yes. Oh, I see. Sure.',
  'So this is the first part, and you can see that there are two or three of them here. Is that it? No, it is this one.',
];
/** Keys struck at random are nearer to these than to anything that was said. */
const GIBBERISH = ['kvjx wrtq plomz', 'glimp snarfle drobble', 'uiop hjkl fghj'];

// The more stretches there are, the nearer the nearest is by chance. These were set on 18 meetings, with both models.
const MIN_LEAD_AMONG_FEW = 0.17;
const MORE_LEAD_FOR_TEN_TIMES_AS_MANY = 0.045;
const MAX_NEEDED_LEAD = 0.38;

let samples: { fingerprint: string; talk: Float32Array[]; gibberish: Float32Array[] } | undefined;

async function minSimilarityFor(model: TextModel, query: Float32Array): Promise<(compared: number) => number> {
  if (samples?.fingerprint !== model.fingerprint) {
    const talk = await queryEmbedder.embed(model, TALK_OF_NOTHING);
    samples = { fingerprint: model.fingerprint, talk, gibberish: await queryEmbedder.embed(model, GIBBERISH) };
  }
  const { talk, gibberish } = samples;
  const toAnyTalk = Math.max(0, talk.reduce((sum, vector) => sum + cosine(query, vector), 0) / talk.length);
  const toGibberish = Math.max(...gibberish.map((vector) => cosine(query, vector)));
  return (compared) => {
    const lead = MIN_LEAD_AMONG_FEW + MORE_LEAD_FOR_TEN_TIMES_AS_MANY * Math.log10(compared);
    return Math.max(toAnyTalk + Math.min(lead, MAX_NEEDED_LEAD), toGibberish);
  };
}

/** The nearest stretches, but for those that chance could have brought as near. */
export async function findRelated(
  services: Pick<Services, 'db' | 'secrets'>,
  model: TextModel,
  query: Float32Array,
  meetingIds: string[],
  limit: number,
): Promise<SimilarStretch[]> {
  return findNearest(services, model, query, meetingIds, limit, await minSimilarityFor(model, query));
}
