// Tells names from speech.
import { MAX_NAME_LENGTH } from '../../protocol/limits.ts';
import { toPlain } from './markup.ts';
import { isPlaceholder } from './placeholders.ts';

const HEADING =
  /^(?:note|nb|ps|re|action|action items?|agenda|decision|question|answer|example|for example|update|summary|reminder|warning|important|todo|next|next steps?|first|second|third|finally|good (?:morning|afternoon|evening)|(?:step|item|option|plan|phase|number|chapter|part|section|act|scene|episode|lesson|slide|topic|question|rule|tip) \w+)$/i;
const OPENER =
  /^(?:okay|ok|well|also|yes|no|yeah|right|look|listen|remember|again|anyway|now|problem|result|deadline|correction|(?:mon|tues|wednes|thurs|fri|satur|sun)day|today|tomorrow|例如|比如|注意)$/i;
const CLAUSE_END = /(?:是|说|說|如下|[^ぁ-ん][はが]|です|ます|\d:\d\d)$/;
const SPOKEN_WORD =
  /^(?:and|but|so|one|two|another|quick|last)\b.|\b(?:is|are|was|were|this|that|these|here|there|i|we|you|he|she|they|said|says|things?|question|ist|sind|est|sont|es|son)\b|[?!，。]/i;
/** "the boss" may be a name, and "the plan" is not. */
const DOUBTFUL = /^(?:the|my|our|it)\b/i;
const SOUND =
  /music|applau|laugh|chuckl|sigh|cough|cheer|silence|noise|inaudible|crosstalk|whisper|blank_audio|singing|speaking|音楽|音乐|拍手|笑/i;
const NAME_WORD = /^(?:[\p{Lu}\p{N}]\S*|\p{Lo}[\p{L}\p{M}·・]{0,11}|van|von|de[nrl]?|d[aiu]|dos|l[ae]|bin|al\S*)$/u;
const PHONE_NUMBER = /^(?=(?:\D*\d){4})\+?[\d ()*x.-]{7,}$/i;
const DEVICE_OR_ADDRESS = /^(?:\S+ ){0,2}\S*(?:iPhone|iPad)(?: \S+){0,2}$|^[^\s@]+@[^\s@]+$/;
const MAX_NAME_WORDS = 5;
const MAX_NICKNAME_WORDS = 3;

export function toName(text: string): string {
  return toPlain(toPlain(text.slice(0, 4 * MAX_NAME_LENGTH)).slice(0, MAX_NAME_LENGTH));
}

function wordsOf(label: string): string[] {
  return label.replace(/ ?\([^()]*\)/g, '').split(' ');
}

/** Such as `SPEAKER_00` and `speaker ?`, which nobody says. */
export function isNumberedSpeaker(label: string): boolean {
  return /^\p{L}.{0,30}[\d?]$/u.test(label) && isPlaceholder(label);
}

export function isSound(label: string): boolean {
  return SOUND.test(label);
}

export function isHeading(label: string): boolean {
  return HEADING.test(label) || CLAUSE_END.test(label);
}

export function looksLikeName(label: string): boolean {
  if (label.length > MAX_NAME_LENGTH || OPENER.test(label)) return false;
  if (PHONE_NUMBER.test(label) || DEVICE_OR_ADDRESS.test(label) || isNumberedSpeaker(label)) return true;
  const words = wordsOf(label);
  return /\p{L}/u.test(label) && words.length <= MAX_NAME_WORDS && words.every((word) => NAME_WORD.test(word));
}

function soundsSpoken(label: string): boolean {
  return !looksLikeName(label) && (OPENER.test(label) || SPOKEN_WORD.test(wordsOf(label).join(' ')));
}

/** People call themselves "sam k", or "Ana from Sales | Lisbon". */
export function couldBeName(label: string): boolean {
  if (label === '' || label.length > MAX_NAME_LENGTH || soundsSpoken(label)) return false;
  const words = wordsOf(label);
  return words.length <= MAX_NICKNAME_WORDS || words.filter((word) => NAME_WORD.test(word)).length > words.length / 2;
}

export function countEach(labels: string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const label of labels) if (label !== '') counts.set(label, (counts.get(label) ?? 0) + 1);
  return counts;
}

/** Tells `Ana: yes` from `The plan is this: wait`, by how the whole file uses what comes before a colon. */
export function findNames(labels: string[]): Set<string> {
  const counts = [...countEach(labels)];
  const share = labels.filter(Boolean).length / labels.length;
  const opensWithName = looksLikeName(labels[0] ?? '');
  const isFullName = wordsOf(labels[0] ?? '').length > 1;
  const hasRegular = counts.some(([label, count]) => count > 1 || looksLikeName(label));
  const recurring = counts.filter(([label, count]) => count > 1 && looksLikeName(label));
  const nicknames = counts.filter(([label, count]) => count > 1 && couldBeName(label) && !DOUBTFUL.test(label));
  const opensWithNickname = nicknames.some(([label]) => label === labels[0]);
  const isDialogue =
    recurring.length > 1 ||
    (opensWithNickname && nicknames.length > 1) ||
    (opensWithName && (counts.length > 1 || recurring.length > 0 || isFullName));
  const names = counts.filter(([label, count]) => {
    if (share <= 0.5) return isDialogue && (looksLikeName(label) || (count > 1 && couldBeName(label)));
    // Zoom labels nearly every cue, with whatever people called themselves.
    const isNickname = hasRegular && couldBeName(label) && (share === 1 || !DOUBTFUL.test(label));
    if (isNickname || looksLikeName(label)) return true;
    return count > (soundsSpoken(label) && share < 1 ? 2 : 1);
  });
  return new Set(names.map(([label]) => label));
}
