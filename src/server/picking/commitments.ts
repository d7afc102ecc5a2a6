import type { Cues } from './cues.ts';
import type { DraftLine } from './lines.ts';
import type { Spoken } from './sentences.ts';

export type Owner = Pick<DraftLine, 'owner' | 'owner_speaks'>;
export const NOBODY: Owner = { owner: null, owner_speaks: null };

export interface Commitment extends Owner {
  kind: 'decision' | 'action';
}

const NAME = /(?<![\p{L}'])\p{Lu}\p{Ll}+(?: \p{Lu}\p{Ll}+)?/gu;
const ADDRESSED = /(?:^|, |^(?:And|So) )(\p{Lu}\p{Ll}+)(?=,|[?.]$)/gu;
const ACCEPTS =
  /^(yes|yeah|yep|sure|ok(ay)?|will do|of course|absolutely|no problem|on it|can do|ja|klar|gerne?|oui|d'accord|sí|claro|vale)(?!\p{L})/iu;
const DECLINES = /^(no(?! problem)|nope|sorry|I can't|I cannot|nein|non)\b/i;

const MOVES_ON = /\b(next (item|topic|up)|mov(e|ing) on|agenda)\b|^(next|now)\b/i;
const BARE_VERDICT = 45;

/** With the apostrophe that the cues use. */
function straight(sentence: Spoken | undefined): string {
  return sentence?.text.replaceAll('’', "'") ?? '';
}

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
export function commitmentReader(
  sentences: Spoken[],
  cues: Cues,
  isCommon: (word: string) => boolean,
): (index: number) => Commitment | undefined {
  const speakers = speakersIn(sentences);
  const lowerCase = new Set(sentences.flatMap(({ text }) => text.match(/(?<!\p{L})\p{Ll}+/gu) ?? []));
  const withinSentences = new Set(sentences.flatMap(({ text }) => text.match(/(?<= )\p{Lu}\p{Ll}+/gu) ?? []));

  /** Any word has a capital at the start of a sentence, so that alone makes no name. */
  function personNamed(name: string): Owner | undefined {
    const isName =
      withinSentences.has(name.split(' ').at(-1) ?? '') && !lowerCase.has(name.toLowerCase()) && !isCommon(name);
    return speakerNamed(name, speakers) ?? (isName ? { owner: name, owner_speaks: null } : undefined);
  }

  function assignee(text: string): Owner | undefined {
    return [...text.matchAll(NAME)]
      .filter((name) => cues.assignment.test(text.slice(name.index + name[0].length)))
      .map(([name]) => personNamed(name) ?? personNamed(name.split(' ').at(-1) ?? ''))
      .find(Boolean);
  }

  function replyTo(index: number): Spoken | undefined {
    return sentences.slice(index + 1, index + 4).find(({ speaker }) => speaker !== sentences[index]?.speaker);
  }

  /** A proposal that someone agrees to, or what its speaker says after a bare "That's settled". */
  function isSettled({ speaker }: Spoken, text: string, index: number): boolean {
    if (!cues.settling) return false;
    const { proposal, assent, verdict } = cues.settling;
    if (proposal.test(text) && assent.test(straight(replyTo(index)))) return true;
    const before = sentences[index - 1];
    const said = straight(before);
    const isVerdict = verdict.test(said) && said.length < BARE_VERDICT && !cues.doubt.test(said) && !said.endsWith('?');
    return isVerdict && before?.speaker === speaker && !text.endsWith('?') && !MOVES_ON.test(text);
  }

  function asked(text: string, index: number): Owner | undefined {
    const reply = replyTo(index);
    if (reply && DECLINES.test(reply.text)) return undefined;
    const addressed = [...text.matchAll(ADDRESSED)].map(([, name = '']) => personNamed(name)).find(Boolean);
    const isTakenOn = reply && (ACCEPTS.test(reply.text) || cues.promise.test(reply.text));
    return addressed ?? (isTakenOn ? speakerOf(reply) : undefined);
  }

  function ownerOf(sentence: Spoken, text: string, index: number): Owner | undefined {
    if (cues.request.test(text)) return asked(text, index);
    if (text.endsWith('?')) return undefined;
    if (cues.promise.test(text)) return speakerOf(sentence);
    return assignee(text) ?? (cues.task.test(text) ? NOBODY : undefined);
  }

  return (index) => {
    const sentence = sentences[index];
    const text = straight(sentence);
    if (!sentence || cues.doubt.test(text)) return undefined;
    if (cues.decision.test(text) && !text.endsWith('?')) return { kind: 'decision', ...NOBODY };
    const owner = ownerOf(sentence, text, index);
    if (owner) return { kind: 'action', ...owner };
    return isSettled(sentence, text, index) ? { kind: 'decision', ...NOBODY } : undefined;
  };
}
