import { countBreaks, isCutOff } from './clarity.ts';
import type { Cues } from './cues.ts';
import type { DueReader } from './due-dates.ts';
import type { DraftLine } from './lines.ts';
import type { Spoken } from './sentences.ts';
import { type Sentence, straight, type Talk } from './talk.ts';

export type Owner = Pick<DraftLine, 'owner' | 'owner_speaks'>;
export const NOBODY: Owner = { owner: null, owner_speaks: null };

export interface Commitment extends Owner {
  kind: 'decision' | 'action';
  due: string | null;
  /** Otherwise it is worth a suggestion at most. */
  isSure: boolean;
  /** The words after the cue name nothing, as in "I'll do that". */
  isEmpty: boolean;
}

const NAME = /(?<![\p{L}'])\p{Lu}\p{Ll}+(?: \p{Lu}\p{Ll}+)?/gu;
const ADDRESSED = /(?:^|, |^(?:And|So) )(\p{Lu}\p{Ll}+)(?=,|[?.]$)/gu;
const ACCEPTS =
  /^(yes|yeah|yep|sure|ok(ay)?|will do|of course|absolutely|no problem|on it|can do|ja|klar|gerne?|oui|d'accord|sí|claro|vale)(?!\p{L})/iu;
const DECLINES = /^(no(?! problem)|nope|sorry|I can't|I cannot|nein|non)\b/i;

const MOVES_ON = /\b(next (item|topic|up)|mov(e|ing) on|agenda)\b|^(next|now)\b/i;
const MAX_VERDICT_CHARACTERS = 45;
const MAX_WORDS = { sure: 42, suggested: 30 };
/** These say how something is passed on, and not what. */
const ERRAND_WORDS = /\b(?:e-?mail|mail|message|link|check|ask|send|work(?:ing)?)\b/gi;
const MAX_BREAKS = 1;
const MIN_TERMS_AROUND_A_BREAK = 4;
/** A recap goes on for about this many sentences after "last time". */
const RECAP_SENTENCES = 6;
/** A meeting this long opens with recaps and closes with handing out work, each in about this share of its time. */
const MIN_STAGED_SECONDS = 10 * 60;
const STAGE_SHARE = { opening: 0.1, closing: 0.25 };
const NAMES_A_THING = /(?<!in )\b(?:the|an?|our|my) (?!end|next|morning|afternoon|weekend)/i;
const IN_THE_PAST = /\b(?:we|I|was|had) (?:\w+ )?(?:decided|agreed|chose|opted|settled|selected)\b/i;

function speakerOf({ speaker, start }: Spoken): Owner {
  return { owner: speaker, owner_speaks: start };
}

export function goesBy(fullName: string, name: string): boolean {
  return `${fullName.toLowerCase()} `.startsWith(`${name.toLowerCase()} `);
}

/** The speaker with this name or first name, if there is just one. */
export function speakerNamed(name: string, speakers: Spoken[]): Owner | undefined {
  const [first, second] = speakers.filter(({ speaker }) => goesBy(speaker, name));
  return first && !second ? speakerOf(first) : undefined;
}

/** Each speaker's longest sentence, which is the least likely to be put down to the wrong voice. */
export function speakersIn(sentences: Spoken[]): Spoken[] {
  const shortestFirst = [...sentences].sort((a, b) => a.text.length - b.text.length);
  return [...new Map(shortestFirst.map((sentence) => [sentence.speaker, sentence])).values()];
}

/** Gives what the sentence at an index decides or commits someone to. */
export function commitmentReader(talk: Talk, cues: Cues, dueIn: DueReader): (index: number) => Commitment | undefined {
  const { sentences, duration, termsOf } = talk;
  const speakers = speakersIn(sentences);
  const lowerCase = new Set(sentences.flatMap(({ text }) => text.match(/(?<!\p{L})\p{Ll}+/gu) ?? []));
  const withinSentences = new Set(sentences.flatMap(({ text }) => text.match(/(?<= )\p{Lu}\p{Ll}+/gu) ?? []));

  /** Any word has a capital at the start of a sentence, so that alone makes no name. */
  function personNamed(name: string): Owner | undefined {
    const isName =
      withinSentences.has(name.split(' ').at(-1) ?? '') && !lowerCase.has(name.toLowerCase()) && termsOf(name).size > 0;
    return speakerNamed(name, speakers) ?? (isName ? { owner: name, owner_speaks: null } : undefined);
  }

  function assignee(text: string): Owner | undefined {
    return [...text.matchAll(NAME)]
      .filter(
        (name) =>
          !/\b(?:the|an?|our|your|this|that) $/i.test(text.slice(0, name.index)) || speakerNamed(name[0], speakers),
      )
      .filter((name) => cues.assignment.test(text.slice(name.index + name[0].length)))
      .map(([name]) => personNamed(name) ?? personNamed(name.split(' ').at(-1) ?? ''))
      .find(Boolean);
  }

  function replyTo(index: number): Sentence | undefined {
    return sentences.slice(index + 1, index + 4).find(({ speaker }) => speaker !== sentences[index]?.speaker);
  }

  /** A proposal that someone agrees to, or what its speaker says after a bare "That's settled". */
  function isSettled({ speaker }: Spoken, text: string, index: number): boolean {
    if (!cues.settling) return false;
    const { proposal, assent, verdict } = cues.settling;
    if (proposal.test(text) && assent.test(straight(replyTo(index)?.said))) return true;
    const before = sentences[index - 1];
    const said = straight(before?.text);
    const isVerdict =
      verdict.test(said) && said.length < MAX_VERDICT_CHARACTERS && !cues.doubt.test(said) && !said.endsWith('?');
    return isVerdict && before?.speaker === speaker && !text.endsWith('?') && !MOVES_ON.test(text);
  }

  function asked(text: string, index: number): Owner | undefined {
    const reply = replyTo(index);
    if (reply && DECLINES.test(reply.said)) return undefined;
    const addressed = [...text.matchAll(ADDRESSED)].map(([, name = '']) => personNamed(name)).find(Boolean);
    const isTakenOn = reply && (ACCEPTS.test(reply.said) || cues.promise.test(reply.text));
    return addressed ?? (isTakenOn ? speakerOf(reply) : undefined);
  }

  function ownerOf(sentence: Spoken, text: string, index: number): Owner | undefined {
    if (cues.request.test(text)) return asked(text, index);
    if (text.endsWith('?')) return undefined;
    if (cues.promise.test(text)) return speakerOf(sentence);
    return assignee(text) ?? (cues.task.test(text) ? NOBODY : undefined);
  }

  /** Work that is handed out at the close goes to the speaker who is named first, or who takes it on. */
  function handedTo({ start }: Sentence, text: string): Owner | undefined {
    const isClosing = duration >= MIN_STAGED_SECONDS && start > duration * (1 - STAGE_SHARE.closing);
    const cue = isClosing && !text.endsWith('?') ? cues.handOut?.exec(text) : null;
    if (!cue) return undefined;
    const subject = ` ${text.slice(0, cue.index).toLowerCase().replaceAll(',', '')} `;
    if (/ (?:we|i) $/.test(subject.replace(/ +$/, ' '))) return undefined;
    const named = speakers.find(({ speaker }) => subject.includes(` ${speaker.toLowerCase()} `));
    return named ? speakerOf(named) : NOBODY;
  }

  function isRecap(text: string, index: number): boolean {
    const before = IN_THE_PAST.test(text) ? sentences.slice(Math.max(0, index - RECAP_SENTENCES), index) : [];
    return cues.recap.test(text) || before.some((sentence) => cues.recap.test(straight(sentence.text)));
  }

  /** How many telling words follow the first of the cues that the text holds. */
  function termsAfter(text: string, ...phrases: (RegExp | undefined)[]): number {
    const cue = phrases.map((phrase) => phrase?.exec(text)).find(Boolean);
    // Other languages may put the cue last.
    return cue && talk.language === 'en'
      ? termsOf(text.slice(cue.index + cue[0].length).replace(ERRAND_WORDS, '')).size
      : termsOf(text).size - 1;
  }

  function isOpening({ start }: Sentence): boolean {
    return duration >= MIN_STAGED_SECONDS && start < duration * STAGE_SHARE.opening;
  }

  function decision(sentence: Sentence, text: string, isClear: boolean): Commitment {
    const isEmpty = termsAfter(text, cues.decision, cues.leaning) < 1 || sentence.terms.size < (isClear ? 2 : 3);
    return {
      kind: 'decision',
      ...NOBODY,
      due: null,
      isSure: isClear && !(isOpening(sentence) && IN_THE_PAST.test(text)),
      isEmpty,
    };
  }

  function action(sentence: Sentence, text: string, index: number): Commitment | undefined {
    const handed = handedTo(sentence, text);
    const isDated = !text.endsWith('?') && cues.datedPromise?.test(text) && dueIn(text) !== null;
    const promiser = isDated ? speakerOf(sentence) : undefined;
    const owner = handed?.owner ? handed : (ownerOf(sentence, text, index) ?? promiser ?? handed);
    if (!owner) return undefined;
    const due = dueIn(text);
    const isErrand = cues.errand.test(text) && (owner.owner !== null || !/\bwe\b/i.test(text));
    const isSure = due !== null || handed !== undefined || (isErrand && !isOpening(sentence));
    // Early promises and loose requests are nearly always about the meeting itself.
    if (!isSure && !cues.errand.test(text) && (isOpening(sentence) || text.endsWith('?'))) return undefined;
    const named = termsAfter(text, handed && cues.handOut, cues.promise, cues.request, cues.task);
    const isEmpty = named < (isSure || isErrand ? 1 : 2) && !(due !== null && NAMES_A_THING.test(text));
    return { kind: 'action', ...owner, due, isSure, isEmpty };
  }

  function read(sentence: Sentence, text: string, index: number): Commitment | undefined {
    const isStatement = !text.endsWith('?');
    if (isStatement && cues.decision.test(text)) return decision(sentence, text, true);
    const found = action(sentence, text, index);
    if (found) return found;
    if (isSettled(sentence, text, index)) return decision(sentence, text, true);
    return isStatement && cues.leaning?.test(text) ? decision(sentence, text, false) : undefined;
  }

  return (index) => {
    const sentence = sentences[index];
    const text = straight(sentence?.text);
    const found = sentence && read(sentence, text, index);
    if (!found || cues.doubt.test(text) || isRecap(text, index)) return undefined;
    if (cues.procedure.test(text) && !cues.errand.test(text)) return undefined;
    const breaks = countBreaks(sentence, talk);
    const maxWords = found.isSure ? MAX_WORDS.sure : MAX_WORDS.suggested;
    if (breaks > (found.isSure ? MAX_BREAKS : 0)) return undefined;
    if (sentence.wordCount > maxWords && (breaks > 0 || !found.isSure)) return undefined;
    // A day, or enough words that tell, make up for one slip of the tongue.
    const isReadable = breaks === 0 || (sentence.terms.size >= MIN_TERMS_AROUND_A_BREAK && !isCutOff(sentence, talk));
    const isPlain = found.due !== null || (isReadable && !cues.hedge?.test(text));
    const isSure = found.isSure && isPlain && sentence.wordCount <= MAX_WORDS.sure;
    return { ...found, isSure };
  };
}
