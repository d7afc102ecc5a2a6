// Gives utterances their speakers, once their phrases have been grouped.
import type { HeardTrack } from '../../protocol/recordings.ts';
import { retime } from '../../protocol/retime.ts';
import { divideAtChanges } from '../recognition/words.ts';
import type { Overlap } from '../speakers/overlaps.ts';
import type { Phrase } from '../speakers/voice.ts';
import type { AttributedUtterance } from '../types.ts';
import type { Utterance } from '../utterance.ts';

interface Run {
  speakerId: number;
  phrases: Phrase[];
}

function toRuns(phrases: Phrase[], speakerIds: number[]): Run[] {
  const runs: Run[] = [];
  for (const [index, phrase] of phrases.entries()) {
    const [last, speakerId = 0] = [runs.at(-1), speakerIds[index]];
    if (last?.speakerId === speakerId) last.phrases.push(phrase);
    else runs.push({ speakerId, phrases: [phrase] });
  }
  return runs;
}

/** Divides an utterance, and its words, wherever its phrases pass to another speaker. */
export function divideBySpeaker(
  utterance: Utterance,
  speakerIds: number[],
  track: HeardTrack | null,
): AttributedUtterance[] {
  const { interjections: _, ...whole } = utterance;
  const runs = toRuns(utterance.phrases, speakerIds);
  if (runs.length < 2) return [{ ...whole, track, speakerId: speakerIds[0] ?? 0 }];
  // Meetings from before words had times are divided by an estimate.
  const words = utterance.words ?? retime([], utterance.text, utterance);
  const parts = divideAtChanges(
    { ...utterance, words },
    runs.slice(1).map(({ phrases }) => phrases[0]?.start ?? 0),
  );
  const wordless = utterance.text ? parts.findIndex(({ text }) => text === '') : -1;
  if (wordless === -1) {
    return runs.map((run, i) => ({ ...whole, ...parts[i], ...run, words: utterance.words && parts[i]?.words, track }));
  }
  // A run that gets none of the words could not be shown, so it goes to its neighbour.
  const neighbour = runs[wordless === 0 ? 1 : wordless - 1]?.speakerId ?? 0;
  const fewer = runs.flatMap(({ speakerId, phrases }, i) =>
    phrases.map(() => (i === wordless ? neighbour : speakerId)),
  );
  return divideBySpeaker(utterance, fewer, track);
}

/** Numbers the speakers from 0 in order of first speech. Gives the utterances in order too. */
export function renumberSpeakers(utterances: AttributedUtterance[]): AttributedUtterance[] {
  const inOrder = utterances.toSorted((a, b) => a.start - b.start);
  const order = [...new Set(inOrder.map(({ speakerId }) => speakerId))];
  return inOrder.map((utterance) => ({ ...utterance, speakerId: order.indexOf(utterance.speakerId) }));
}

/** So many utterances on each side are searched for whoever interjects. */
const NEARBY_UTTERANCES = 20;

/**
 * Finds a moment at which each interjector has the floor. Where the segmenter knows of none, it is most often the
 * other person who speaks nearest in time. `spoken` are the same track's utterances, in order.
 */
export function locateOverlaps(utterances: Utterance[], spoken: AttributedUtterance[]): Overlap[] {
  let index = 0;
  return utterances
    .flatMap(({ interjections = [] }) => interjections)
    .flatMap(({ start, end, speaksAt }) => {
      while ((spoken[index + 1]?.start ?? end) < (start + end) / 2) index++;
      const floor = spoken[index];
      const distance = (utterance: Utterance): number => Math.max(utterance.start - end, start - utterance.end);
      const others = spoken
        .slice(Math.max(0, index - NEARBY_UTTERANCES), index + NEARBY_UTTERANCES)
        .filter(({ speakerId }) => speakerId !== floor?.speakerId)
        .sort((a, b) => distance(a) - distance(b));
      const own =
        others.find((utterance) => speaksAt !== null && utterance.start <= speaksAt && speaksAt < utterance.end) ??
        others[0];
      // With nobody else about, the overlap shows only if a later regrouping sets its talker apart.
      const moment = own ? (own.start + own.end) / 2 : speaksAt;
      return floor && moment !== null ? [{ track: floor.track, start, end, speaksAt: moment }] : [];
    });
}
