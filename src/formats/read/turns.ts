// Finds who says what in cues of plain text.
import { MAX_NAME_LENGTH } from '../../protocol/limits.ts';
import { checkCount } from './errors.ts';
import { joinLines, SENTENCE_END } from './markup.ts';
import { withNameLines } from './name-lines.ts';
import { countEach, findNames, isHeading, isNumberedSpeaker, isSound, looksLikeName, toName } from './names.ts';
import type { Cue, Turn } from './types.ts';
import { wordsOf } from './word-times.ts';

export type { Turn };

/** `bare` is any file that is neither of the others. */
export type Dialect = 'webvtt' | 'subrip' | 'bare';

interface Label {
  name: string;
  rest: string;
  /** Written in a way that speech never is. */
  isSure: boolean;
}

const NAME = `.{1,${MAX_NAME_LENGTH}}?`;
const BEFORE_COLON = new RegExp(`^(?:>> ?|- )?(${NAME})(?:: |:$|： ?)`, 'u');
const IN_BRACKETS = new RegExp(String.raw`^(>> ?|- ?)?(?:\[(${NAME})\]|\((${NAME})\))(: ?| |$)`, 'u');
/** Captioners mark a new voice so, also in the middle of a line. */
const NEW_VOICE = /^>>|^- /;
const BEFORE_MARKED_LABEL = / (?=(?:>> ?|(?<=[.!?] )- )[^:>-]{1,40}: |\[[^[\]]{1,40}\]: )/;

function bracketedLabel(line: string): Label | undefined {
  const [whole, dash, square, round, after = ''] = IN_BRACKETS.exec(line) ?? [];
  const name = toName(square ?? round ?? '');
  if (!whole || name === '') return undefined;
  const label = { name, rest: line.slice(whole.length) };
  if (isNumberedSpeaker(name) || (square && after.startsWith(':'))) return { ...label, isSure: true };
  const isName = square && label.rest !== '' && !isSound(name) && looksLikeName(name);
  return isName ? { ...label, isSure: Boolean(dash) } : undefined;
}

export function labelOf(line = ''): Label | undefined {
  const bracketed = bracketedLabel(line);
  if (bracketed) return bracketed;
  const [whole, before = ''] = BEFORE_COLON.exec(line) ?? [];
  const name = before.trim();
  if (!whole || name === '' || isHeading(name)) return undefined;
  return {
    name,
    rest: line.slice(whole.length),
    isSure: isNumberedSpeaker(name) || (line.startsWith('>>') && looksLikeName(name)),
  };
}

/** Someone may speak only on a cue's later line. But a line can also be broken just before a word and a colon. */
function isSecondVoice({ name }: Label, line: string, before: string): boolean {
  return looksLikeName(name) && (NEW_VOICE.test(line) || SENTENCE_END.test(before) || name.includes(' '));
}

/** Where turns begin with a capital, `New York: twelve people` is a list's item, unless that name speaks elsewhere. */
function speechTestFor(labels: Label[]): (label: Label) => boolean {
  const counts = countEach(labels.map(({ name }) => name));
  const goesOn = ({ rest }: Label): boolean => /^\p{Ll}+(?!\p{L})/u.test(rest);
  const isStray = (label: Label): boolean => !label.isSure && counts.get(label.name) === 1;
  const hasCapitals = labels.filter((label) => !goesOn(label)).length >= 3 && labels.filter(goesOn).every(isStray);
  return (label) => hasCapitals && isStray(label) && goesOn(label);
}

/** `Name: text`. Where a file names only a change of speaker, a name holds until the next. */
function byLabels(cues: Cue[], dialect: Dialect): Cue[] {
  const isSpeech = speechTestFor(cues.flatMap(({ lines }) => lines.flatMap((line) => labelOf(line) ?? [])));
  const openers = cues.map(({ lines }) => labelOf(lines[0]));
  const names = findNames(openers.map((label) => label?.name ?? ''));
  const isNamed = (label?: Label): boolean => label !== undefined && (label.isSure || names.has(label.name));
  const hasNames = openers.some(isNamed);
  const isMostlyNamed = openers.filter(isNamed).length > cues.length / 2;
  const namesEachCue = openers.some(
    (label, index) =>
      isNamed(label) && (label?.name === openers[index - 1]?.name || cues[index]?.lines[0]?.[0] === '['),
  );

  const hasEnded = (cue?: Cue): boolean => SENTENCE_END.test(cue?.lines.at(-1) ?? '.');
  const isPunctuated = cues.some(hasEnded);
  const goesOn = (position: number): boolean =>
    isPunctuated && !isNamed(openers[position]) && !hasEnded(cues[position - 1]);
  // Zoom's WebVTT leaves a cue bare when it does not know who spoke. A sentence that runs on tells the others from it.
  const namesChanges = !namesEachCue && (dialect !== 'webvtt' || cues.some((_, position) => goesOn(position)));

  const parts: Cue[] = [];
  function holder(position: number, line: string): string {
    const last = parts.at(-1);
    const isMidSentence = dialect === 'webvtt' ? goesOn(position) && /^\p{Ll}/u.test(line) : !hasEnded(last);
    return !isMostlyNamed || namesChanges || isMidSentence ? (last?.name ?? '') : '';
  }
  for (const [position, cue] of cues.entries()) {
    const hasName = isNamed(openers[position]);
    const isDialogue = cue.lines.length > 1 && cue.lines[0]?.startsWith('- ');
    const lines = hasName ? cue.lines.flatMap((line) => line.split(BEFORE_MARKED_LABEL)) : cue.lines;
    for (const [index, line] of lines.entries()) {
      const [label, last] = [labelOf(line), parts.at(-1)];
      const mayBeSecond = index > 0 && (hasName || names.size > 0) && !(label && isSpeech(label));
      if (label && (isNamed(label) || (mayBeSecond && isSecondVoice(label, line, lines[index - 1] ?? '')))) {
        parts.push({ ...cue, name: label.name, lines: [label.rest] });
      } else if ((last?.name && line.startsWith('>>')) || (hasNames && isDialogue && line.startsWith('- '))) {
        parts.push({ ...cue, name: '', lines: [line.replace(NEW_VOICE, '').trim()] });
      } else if (last && index > 0) {
        last.lines.push(line);
      } else {
        parts.push({ ...cue, name: holder(position, line), lines: [line] });
      }
    }
    checkCount(parts.length, 'turns');
  }
  return parts;
}

/** Who says what in these cues, in their order. */
export function toTurns(cues: Cue[], dialect: Dialect): Turn[] {
  const spoken = cues.filter(({ lines }) => lines.length > 0);
  const areNamed = (all: Cue[]): boolean => all.some(({ name }) => name !== undefined);
  const headed = areNamed(spoken) ? spoken : withNameLines(spoken, dialect === 'bare');
  const parts = (areNamed(headed) ? headed : byLabels(headed, dialect)).filter(({ lines }) => lines.some(Boolean));
  checkCount(parts.length, 'turns');
  return parts.map(({ name = '', start, end, lines, tokens }, index) => {
    const turn = { name, start, end, text: joinLines(lines) };
    const hasCueToItself = tokens && tokens !== parts[index - 1]?.tokens && tokens !== parts[index + 1]?.tokens;
    const words = hasCueToItself ? wordsOf(turn.text, tokens, turn) : undefined;
    return words ? { ...turn, words } : turn;
  });
}
