// What a question is about, whom it asks after, and what it takes over from the questions before it.
import { foldedWordsOf, wordsOf } from '../search-index/words.ts';
import { findMoment, type Moment } from './moments.ts';

export interface Subject {
  text: string;
  /** Those that carry its meaning. */
  words: string[];
  /** From 0 to 1. */
  weight: number;
}

export interface Query {
  subjects: Subject[];
  speakers: string[];
  moment: Moment | null;
  /** The kind of note that it asks for, as "What was decided?" does. */
  noteKind: 'decision' | 'action' | 'summary' | null;
}

/** Words for the asking itself, which nobody in the meeting need have said. */
const ASKING_WORDS = new Set(
  `a about all an and any anyone are as at be been but by can could did do does for from had has have he her him his how i
  if in is it its me my of on or our said say she should so tell that the their them there they this to us was we were
  what whats when where which who whom whos whose why will with would you your else happened happen
  summarize summarise summary discussion discussions discuss discussed discussing talk talking talked mention mentioned
  think thought opinion opinions view views group team members regarding concerning mainly main general
  presenting presented recommend recommended propose proposed suggest suggested decide decided decision decisions
  agree agreed disagree disagreed please describe described explain explained conclude concluded conclusion`.split(
    /\s+/,
  ),
);
const NOTE_KINDS = [
  ['action', /\b(?:action (?:item|point)s?|to-?dos?|next steps|tasks)\b/i],
  ['decision', /\b(?:decided?|decisions?|agreed?)\b/i],
  ['summary', /\b(?:summar(?:y|i[sz]e)|main points|(?:meeting|it) about|discuss(?:ed)?)\b/i],
] as const;
const THE_MEETING = /\b(?:the|this|our|my) meetings?\b/gi;
/** What follows says where in the meeting to look, rather than for what or whom. */
const SETTING = /(?<=.) (?:when|while|during|in the discussion) /i;
const POINTS_BACK = /\b(?:it|that|this|those|these|them|there)\b/i;
const SAME_PERSON = /\b(?:he|she|his|her|him)\b|^(?:and|what about|how about)\b/i;
const BEFORE_A_NAME = /(?:\b(?:did|does|according to)|^and) (?:the )?$/i;
const MAX_FOLLOW_UP_WORDS = 3;
const WEIGHTS = { setting: 0.5, earlier: 0.7, name: 0.2 };

/** The words that may be names: those with a capital, and whoever "did" something, since people type in lower case. */
function nameLikeWords(question: string): Set<string> {
  const plain = question.replace(/['’]s\b/g, '');
  const words = wordsOf(plain).filter(({ start, end }) => {
    const hasCapital = /^\p{Lu}/u.test(plain.slice(start, end)) && end > 1;
    return hasCapital || (end - start > 1 && BEFORE_A_NAME.test(plain.slice(0, start)));
  });
  return new Set(words.map(({ folded }) => folded));
}

/** A name is known whole, or by one of its words that belongs to no other speaker. */
function namesIn(question: string, speakers: string[]): { speakers: string[]; words: Set<string> } {
  const spaced = ` ${foldedWordsOf(question).join(' ')} `;
  const typed = nameLikeWords(question);
  const names = speakers.map((name) => ({ name, parts: foldedWordsOf(name) }));
  const isOwnPart = (part: string): boolean => names.filter(({ parts }) => parts.includes(part)).length === 1;
  const named = names.filter(({ parts }) => {
    const isWhole = [' ', 's '].some((ending) => spaced.includes(` ${parts.join(' ')}${ending}`));
    return (isWhole && parts.join('').length > 1) || parts.some((part) => typed.has(part) && isOwnPart(part));
  });
  return {
    speakers: named.map(({ name }) => name),
    words: new Set(named.flatMap(({ parts }) => parts.flatMap((part) => [part, `${part}s`]))),
  };
}

function readAlone(question: string, allSpeakers: string[]): Query {
  const { moment, rest } = findMoment(question);
  const [noteKind = null] = NOTE_KINDS.find(([, pattern]) => pattern.test(rest)) ?? [];
  const [main = '', ...setting] = rest.replace(NOTE_KINDS[0][1], ' ').split(SETTING);
  const { speakers, words: nameWords } = namesIn(main, allSpeakers);
  const contentOf = (text: string): string[] =>
    foldedWordsOf(text.replace(THE_MEETING, ' ')).filter((word) => !ASKING_WORDS.has(word));
  const subjects = [
    { text: main, words: contentOf(main).filter((word) => !nameWords.has(word)), weight: 1 },
    { text: setting.join(' '), words: contentOf(setting.join(' ')), weight: WEIGHTS.setting },
  ].filter(({ words }) => words.length > 0);
  return { subjects, speakers, moment, noteKind };
}

function following(earlier: Query, question: string, own: Query): Query {
  const wordCount = own.subjects.flatMap(({ words }) => words).length;
  const isNew = wordCount === 0 && (own.noteKind === 'summary' || own.noteKind === 'action' || own.moment !== null);
  const pointsBack = POINTS_BACK.test(question) && wordCount <= MAX_FOLLOW_UP_WORDS;
  const keepsSubject = pointsBack || (wordCount === 0 && !isNew);
  const carried = earlier.subjects.map((subject) => ({ ...subject, weight: subject.weight * WEIGHTS.earlier }));
  return {
    ...own,
    subjects: keepsSubject ? [...own.subjects, ...carried] : own.subjects,
    speakers: own.speakers.length === 0 && SAME_PERSON.test(question) ? earlier.speakers : own.speakers,
  };
}

/** `questions` are those of one conversation, with the one to be answered last. */
export function readQuestions(questions: string[], speakers: string[]): Query {
  let query: Query | undefined;
  for (const question of questions) {
    const own = readAlone(question, speakers);
    query = query ? following(query, question, own) : own;
  }
  return query ?? readAlone('', speakers);
}

export function isFollowUp(question: string): boolean {
  const wordCount = readAlone(question, []).subjects.flatMap(({ words }) => words).length;
  return (
    wordCount === 0 || (wordCount <= MAX_FOLLOW_UP_WORDS && (POINTS_BACK.test(question) || SAME_PERSON.test(question)))
  );
}

/** For the text model, which makes sense of whole sentences. */
export function textOf({ subjects }: Query): string {
  return subjects.map(({ text }) => text.trim()).join(', ');
}

/** Someone who is asked after may also be spoken of. */
export function withNames({ subjects, speakers }: Query): Subject[] {
  return [...subjects, ...speakers.map((name) => ({ text: name, words: foldedWordsOf(name), weight: WEIGHTS.name }))];
}
