export type Tags = Record<string, string>;

/** As FFmpeg names them. It also calls Matroska's date `creation_time`, and ICRD, TDRC and ©day `date`. */
const RECORDED = ['com.apple.quicktime.creationdate', 'date_recorded'];
const CREATED = ['creation_time', 'creationdate'];
const DATED = ['date', 'icrd', 'recorded date', 'tdor', 'originaldate', 'modification_date'];
export const DATE_TAGS = [...RECORDED, ...CREATED, ...DATED];

const MAX_DATES = 8;
const MAX_TAG_CHARACTERS = 64;
const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
// Broadcast WAV allows any of these separators, in the date and in the time.
const DAY = /^(\d{4})(?:[-_:./ ](\d\d?)[-_:./ ](\d\d?)|(\d\d)(\d\d))(.*)$/;
const TIME = /^[T ,_]*(\d\d?)[-_:. ]?(\d\d)(?:[-_:. ]?(\d\d)(?:[.,]\d+)?)? ?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?$/i;
const TIME_WITH_ZONE = /^[T ]*(\d\d):(\d\d)()([+-]\d\d(?::?\d\d)?)$/;

/** `Tue Mar 4 10:15:00 2025` and `4 March 2025` with the numbers first. Any other text stays as it is. */
function withNumbersFirst(text: string): string {
  const month = MONTHS.findIndex((name) => new RegExp(`\\b${name}`, 'i').test(text)) + 1;
  if (month === 0) return text;
  const [time = ''] = /\d\d?:\d\d(:\d\d)?( ?(UTC|GMT|[+-]\d{4})| [AP]M)?/i.exec(text) ?? [];
  const rest = text.replace(time, '');
  return `${/\b\d{4}\b/.exec(rest)?.[0]}-${month}-${/\b\d\d?\b/.exec(rest)?.[0]} ${time}`;
}

const twoDigits = (digits: string | undefined): string => (digits ?? '').padStart(2, '0');

function isoZone(zone: string | undefined): string {
  if (!zone) return '';
  return /^[a-z]/i.test(zone) ? 'Z' : `${zone.slice(0, 3)}:${twoDigits(zone.slice(3).replace(':', ''))}`;
}

/** ISO 8601, with a time and a zone only where `text` has them. Null unless it names a day. */
export function isoDate(text: string): string | null {
  const parts = text.length <= MAX_TAG_CHARACTERS ? DAY.exec(withNumbersFirst(text.trim())) : null;
  if (!parts) return null;
  const [, year, month = parts[4], day = parts[5], , , rest = ''] = parts;
  const date = `${year}-${twoDigits(month)}-${twoDigits(day)}`;
  // `Date` takes 30 February for a day in March.
  if (new Date(date).getUTCDate() !== Number(day)) return null;
  const [, hour, minute, second, zone] = TIME_WITH_ZONE.exec(rest) ?? TIME.exec(rest.trimEnd()) ?? [];
  const moment = `${date}T${twoDigits(hour)}:${minute}:${twoDigits(second)}${isoZone(zone)}`;
  return hour && !Number.isNaN(Date.parse(moment)) ? moment : date;
}

/** The most telling first. `tagSets` are the file's own and then its streams'. */
export function datesOf(tagSets: Tags[], broadcastDate: string | undefined): string[] {
  const tags = tagSets.flatMap((set) => Object.entries(set));
  const named = (names: string[]): string[] =>
    names.flatMap((name) => tags.filter(([key]) => key.toLowerCase() === name).map(([, value]) => value));
  const written = [...named(RECORDED), ...named(CREATED), broadcastDate ?? '', ...named(DATED)];
  return [...new Set(written.flatMap((text) => isoDate(text) ?? []))].slice(0, MAX_DATES);
}
