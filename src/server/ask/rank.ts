// Finds the stretches of talk that answer a question, and the passage of each that shows it best.
import type { NoteLine } from '../../protocol/note-lines.ts';
import type { Segment } from '../../protocol/transcripts.ts';
import { isWithin } from './moments.ts';
import { type Query, withNames } from './question.ts';
import { favourSpeakers, type Likeness, scoreByMeaning, scoreByWords } from './scores.ts';
import { closeness, type Passage, type Talk, talkOf } from './talk.ts';

export interface MeetingText {
  segments: Segment[];
  notes: Pick<NoteLine, 'kind' | 'start'>[];
}

export type Found = Pick<Passage, 'meeting' | 'speaker' | 'start' | 'text'>;

/** Both lists have the most useful passages first. */
export interface Ranking {
  /** Each from another stretch, where there are enough. */
  matches: Found[];
  /** What a language model should see: the matches with the talk around them, and then the rest. */
  context: Found[];
  /** Even the best match has little of what was asked. */
  isDoubtful: boolean;
}

const MAX_MATCHES = 12;
/** More than a model is ever sent. */
const MAX_CONTEXT_PASSAGES = 200;
const CONTEXT_OFFSETS = [0, 1, -1, 2];
/** A match this much weaker than the best is not worth showing. */
const MIN_RELATIVE_SCORE = 0.25;
/** The agenda and the wrapping up name every topic, and go into none. A very short meeting has neither. */
const EDGES = { words: 300, fullFromWords: 2000, openingLoss: 0.5, closingLoss: 0.3 };
/** "Yeah, the budget" is no place to start listening. Three stems make five terms. */
const BRIEF = { terms: 5, factor: 0.6 };
const WITHOUT_A_WORD = 0.9;
const OUTSIDE_THE_MOMENT = 0.1;
const NEAR_A_MATCH = { reach: 200, loss: 0.6 };
/** Unless this much of the question is said in one place, or the text model is sure, the meetings hold no answer. */
const MIN_COVERAGE = 0.3;

function priorsOf(passages: Passage[], { speakers, moment }: Query): number[] {
  const lasts = new Map(passages.map((passage) => [passage.meeting, passage]));
  const favour = favourSpeakers(passages, speakers);
  return passages.map(({ meeting, position, start, terms }, index) => {
    const last = lasts.get(meeting) ?? { position, start };
    const size = Math.min(1, last.position / EDGES.fullFromWords);
    const opening = size * EDGES.openingLoss * Math.exp(-position / EDGES.words);
    const closing = size * EDGES.closingLoss * Math.exp((position - last.position) / EDGES.words);
    const byMoment = moment && isWithin(moment, start, last.start) ? 1 : OUTSIDE_THE_MOMENT;
    const byPlace = moment ? byMoment : (1 - opening) * (1 - closing);
    return byPlace * (terms.size < BRIEF.terms ? BRIEF.factor : 1) * (favour[index] ?? 1);
  });
}

/** The places of the best passages. Each one that is taken lowers its neighbours, so that other stretches get a turn. */
function takeBest(passages: Passage[], scores: number[]): number[] {
  const taken: number[] = [];
  const enough = MIN_RELATIVE_SCORE * scores.reduce((a, b) => Math.max(a, b), 0);
  let left = scores;
  while (taken.length < MAX_MATCHES) {
    const best = left.reduce((leader, score, index) => (score > (left[leader] ?? 0) ? index : leader), 0);
    if (!left[best] || left[best] < enough) break;
    taken.push(best);
    const lossAt = (index: number): number =>
      NEAR_A_MATCH.loss * closeness(passages[index], passages[best], NEAR_A_MATCH.reach);
    left = left.map((score, index) => (index === best ? 0 : score * (1 - lossAt(index))));
  }
  return taken;
}

function placesOfNotes(passages: Passage[], meetings: MeetingText[], kind?: Query['noteKind']): number[] {
  const places = meetings.flatMap(({ notes }, meeting) =>
    notes
      .filter((note) => !kind || note.kind === kind)
      .map((note) => passages.findLastIndex((one) => one.meeting === meeting && one.start <= note.start)),
  );
  return [...new Set(places)].filter((place) => place >= 0);
}

/** For a question that names no subject, only a kind of note, a speaker or a moment. */
function matchWithoutSubject(passages: Passage[], meetings: MeetingText[], query: Query): number[] {
  const { speakers, moment, noteKind } = query;
  const isWanted = (passage?: Passage): boolean => speakers.length === 0 || speakers.includes(passage?.speaker ?? '');
  const noted = noteKind && !moment ? placesOfNotes(passages, meetings, noteKind) : [];
  if (noted.some((place) => isWanted(passages[place]))) return noted.filter((place) => isWanted(passages[place]));
  if (speakers.length === 0 && !moment) return [];
  const priors = priorsOf(passages, query);
  return takeBest(
    passages,
    passages.map((passage, index) => (isWanted(passage) ? Math.sqrt(passage.terms.size) * (priors[index] ?? 0) : 0)),
  );
}

function matchSubject(talk: Talk, query: Query, likenesses: Likeness[]): { places: number[]; isDoubtful: boolean } {
  const { passages } = talk;
  const { scores } = scoreByWords(talk, withNames(query));
  const { coverage, isMentioned } = scoreByWords(talk, query.subjects);
  const meanings = likenesses.length > 0 ? scoreByMeaning(passages, likenesses) : [];
  const fits = priorsOf(passages, query).map((prior, index) => {
    // A passage without a word of the question is shown only if something else speaks for it.
    const hasOtherSign = meanings.length > 0 || query.speakers.includes(passages[index]?.speaker ?? '');
    const shown = isMentioned[index] ? 1 : Number(hasOtherSign) * WITHOUT_A_WORD;
    return prior * shown * ((scores[index] ?? 0) + (meanings[index] ?? 0));
  });
  // Such a passage stands for its stretch, and adds nothing to a stretch that is shown already.
  const isBeside = (place: number, other: number): boolean =>
    closeness(passages[place], passages[other], NEAR_A_MATCH.reach) > 0.5;
  const places = takeBest(passages, fits).filter(
    (place, rank, all) => isMentioned[place] || !all.slice(0, rank).some((other) => isBeside(place, other)),
  );
  const isSure =
    coverage.some((share) => share >= MIN_COVERAGE) || likenesses.some(({ isBeyondChance }) => isBeyondChance);
  return { places, isDoubtful: !isSure };
}

export async function rankPassages(meetings: MeetingText[], query: Query, likenesses: Likeness[]): Promise<Ranking> {
  const talk = await talkOf(meetings.map(({ segments }) => segments));
  const { passages } = talk;
  const hasSubject = query.subjects.some(({ words }) => talk.stemsOf(words).length > 0);
  const { places, isDoubtful } = hasSubject
    ? matchSubject(talk, query, likenesses)
    : { places: matchWithoutSubject(passages, meetings, query).slice(0, MAX_MATCHES), isDoubtful: false };
  const around = places.flatMap((place) =>
    CONTEXT_OFFSETS.map((offset) => place + offset).filter(
      (near) => passages[near]?.meeting === passages[place]?.meeting,
    ),
  );
  const all = new Set([...around, ...placesOfNotes(passages, meetings), ...passages.keys()]);
  const found = (wanted: number[]): Found[] =>
    wanted
      .flatMap((place) => passages[place] ?? [])
      .map(({ meeting, speaker, start, text }) => ({ meeting, speaker, start, text }));
  return { matches: found(places), context: found([...all].slice(0, MAX_CONTEXT_PASSAGES)), isDoubtful };
}
