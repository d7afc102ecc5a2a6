// Chooses an imported meeting's date: from its file's metadata, else its name, else the time that it was last changed.

import { dateSourceSchema, type FileDetails } from '../../protocol/importing.ts';
import { MAX_TITLE_LENGTH } from '../../protocol/limits.ts';
import { isZoomFolder } from '../../protocol/zoom-folder.ts';
import type { RecordingRow } from '../platform/tables.ts';
import { clockIn, findWrittenDates, type WrittenDate } from './written-dates.ts';

const DAY_MS = 24 * 60 * 60 * 1000;
const CLOCKS_DIFFER_MS = 10 * 60 * 1000;
/** Where the clocks of formats and devices start when nobody has set them. Those of 1904 and 1970 lie before all dates. */
const UNSET_CLOCKS = [1980, 2000, 2001].map((year) => Date.UTC(year, 0));
const EARLIEST = Date.UTC(1972, 0);

export type Dated = Pick<RecordingRow, 'held_at' | 'date_source'>;
type Candidate = WrittenDate & { source: 'modified' | 'name' | 'metadata' };

function isPlausible({ at }: WrittenDate): boolean {
  const isUnset = UNSET_CLOCKS.some((start) => Math.abs(at - start) < DAY_MS);
  return at >= EARLIEST && at <= Date.now() + CLOCKS_DIFFER_MS && !isUnset;
}

function rankOf(source: Dated['date_source']): number {
  return source ? dateSourceSchema.options.indexOf(source) : -1;
}

/** The better of a meeting's date and a candidate. */
function better(current: Dated, { at, hasTime, source }: Candidate, timeZone: string): Dated {
  const lead = rankOf(source) - rankOf(current.date_source);
  // Copying a file can only make it look newer.
  const wins = source === 'modified' ? lead >= 0 && at < current.held_at : lead > 0;
  if (!wins) return current;
  const dayOf = (moment: number): number => Math.floor(clockIn(timeZone, moment) / DAY_MS);
  const keepsItsTime = !hasTime && dayOf(at) === dayOf(current.held_at);
  return { held_at: keepsItsTime ? current.held_at : at, date_source: source };
}

function withFirstDateIn(texts: string[], source: Candidate['source'], current: Dated, timeZone: string): Dated {
  const found = texts.flatMap((text) => findWrittenDates(text.slice(0, MAX_TITLE_LENGTH), timeZone)).find(isPlausible);
  return found ? better(current, { ...found, source }, timeZone) : current;
}

export function dateFromDetails(
  { held_at, date_source }: Dated,
  { file_name = '', folder = '', modified_at = '', time_zone = 'UTC' }: FileDetails,
): Dated {
  const modified: Candidate = { at: Date.parse(modified_at), hasTime: true, source: 'modified' };
  const current = { held_at, date_source };
  const names = isZoomFolder(folder) ? [file_name, folder] : [file_name];
  return withFirstDateIn(
    names,
    'name',
    isPlausible(modified) ? better(current, modified, time_zone) : current,
    time_zone,
  );
}

/** A time in the name of a recording is surer than any date in the name of its transcript. */
export function dateFromAddedAudio(current: Dated, details: FileDetails): Dated {
  const { file_name = '', time_zone = 'UTC' } = details;
  const timed = findWrittenDates(file_name, time_zone).find((date) => date.hasTime && isPlausible(date));
  if (timed && current.date_source === 'name') return { held_at: timed.at, date_source: 'name' };
  return dateFromDetails(current, details);
}

export function dateFromTags(
  { held_at, date_source, time_zone }: Dated & Pick<RecordingRow, 'time_zone'>,
  dateTags: string[],
): Dated {
  return withFirstDateIn(dateTags, 'metadata', { held_at, date_source }, time_zone ?? 'UTC');
}
