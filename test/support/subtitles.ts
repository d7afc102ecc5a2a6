import { formatCueTime } from '../../src/formats/clock.ts';

/** A SubRip file with a cue every ten seconds, too far apart to be joined. */
export function srtOf(lines) {
  const time = (seconds) => formatCueTime(seconds, ',');
  return lines.map((line, at) => `${at + 1}\n${time(at * 10)} --> ${time(at * 10 + 5)}\n${line}\n\n`).join('');
}
