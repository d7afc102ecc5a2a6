import type { Edit, Passage } from '../../../protocol/corrections.ts';

export function isSamePassage(a: Passage, b: Passage): boolean {
  return a.speaker_id === b.speaker_id && a.start === b.start && a.end === b.end && a.text === b.text;
}

/** A passage that is left without words goes. */
export function retype(passage: Passage, text: string): Edit {
  return { before: [passage], after: text.trim() ? [{ ...passage, text }] : [] };
}

export function reassign(passage: Passage, speaker_id: number, text = passage.text): Edit {
  return { before: [passage], after: [{ ...passage, speaker_id, text }] };
}

export function canSplit(text: string, at: number): boolean {
  return text.slice(0, at).trim() !== '' && text.slice(at).trim() !== '';
}

/** Words have no times of their own, so the time is shared out by the length of the text. */
export function split(passage: Passage, text: string, at: number, secondSpeakerId: number): Edit {
  const { start, end } = passage;
  const middle = Math.min(end, Math.max(start, Number((start + ((end - start) * at) / text.length).toFixed(3))));
  return {
    before: [passage],
    after: [
      { ...passage, end: middle, text: text.slice(0, at) },
      { speaker_id: secondSpeakerId, start: middle, end, text: text.slice(at) },
    ],
  };
}

/** The first one's speaker gets both. */
export function join(first: Passage, second: Passage, text = second.text): Edit {
  return {
    before: [first, second],
    after: [{ ...first, end: Math.max(first.end, second.end), text: `${first.text} ${text.trim()}` }],
  };
}

/** The replacement is plain text. With `onlyAt`, just the match that starts there is replaced. */
export function replace(passage: Passage, pattern: RegExp, replacement: string, onlyAt?: number): Edit {
  const text = passage.text.replace(pattern, (found: string, at: number) =>
    onlyAt === undefined || at === onlyAt ? replacement : found,
  );
  return retype(passage, replacement ? text : text.replace(/ {2,}/g, ' '));
}
