import { toOneLine } from '../protocol/text.ts';
import type { Transcript } from '../protocol/transcripts.ts';
import { formatCueTime } from './clock.ts';

import { type Cue, toCues } from './cues.ts';
import { type Direction, directionOf } from './direction.ts';

type SpokenCue = Cue & { speaker: string; direction: Direction };

function cuesOf({ segments }: Transcript): SpokenCue[] {
  const cues = segments.flatMap((segment) => {
    const [speaker, direction] = [segment.speaker, directionOf(segment.text)];
    return toCues(segment).map((cue) => ({ ...cue, speaker, direction }));
  });
  // A remark may begin between two cues of another speaker, and players want cues in the order of their starts.
  return segments.some(({ words }) => words) ? cues.sort((a, b) => a.start - b.start) : cues;
}

/** Many players lay every line out from the left, which puts an Arabic full stop at the wrong end unless it is told. */
function directed(text: string, direction: Direction): string {
  return direction === 'rtl' ? `\u202b${text}\u202c` : text;
}

function timing(cue: Cue, decimalMark: ',' | '.'): string {
  return `${formatCueTime(cue.start, decimalMark)} --> ${formatCueTime(cue.end, decimalMark)}`;
}

/** SRT has no escapes, yet players act on `<tags>` and `{\codes}`: look-alike characters keep them text. */
function escapeSrt(text: string): string {
  return toOneLine(text).replaceAll('<', '‹').replaceAll('>', '›').replaceAll('{', '｛').replaceAll('}', '｝');
}

function escapeVtt(text: string): string {
  return toOneLine(text).replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}

export function toSrt(transcript: Transcript): string {
  const cues = cuesOf(transcript).map((cue, index) => {
    const line = `${escapeSrt(cue.speaker)}: ${directed(escapeSrt(cue.text), cue.direction)}`;
    return `${index + 1}\n${timing(cue, ',')}\n${line}\n\n`;
  });
  return cues.join('');
}

export function toVtt(transcript: Transcript): string {
  const cues = cuesOf(transcript).map(
    (cue) => `${timing(cue, '.')}\n<v ${escapeVtt(cue.speaker)}>${directed(escapeVtt(cue.text), cue.direction)}\n\n`,
  );
  return `WEBVTT\n\n${cues.join('')}`;
}
