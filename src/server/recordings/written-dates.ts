// Reads a date as recorders write it in a file's name or metadata. Day-first and month-first numbers, which could be
// either, are not read.

export interface WrittenDate {
  at: number;
  /** Otherwise `at` is noon of its day. */
  hasTime: boolean;
}

const HOUR_MS = 60 * 60 * 1000;
const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];

/** Hours ahead of UTC. Abbreviations with several meanings, such as CST and IST, are left to the sender's zone. */
const ZONES: Record<string, number> = {
  ...{ Z: 0, UTC: 0, GMT: 0, WET: 0, WEST: 1, BST: 1, CET: 1, CEST: 2, EET: 2, EEST: 3, MSK: 3 },
  ...{ EST: -5, EDT: -4, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7, BRT: -3 },
  ...{ SGT: 8, HKT: 8, JST: 9, KST: 9, AEST: 10, AEDT: 11, NZST: 12, NZDT: 13 },
};

const YEAR = String.raw`(?<year>(?:19|20)\d\d)`;
const MONTH_NAME = String.raw`(?<![a-z])(?<monthName>${MONTHS.join('|')})(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?\.?`;
const DAYS = [
  String.raw`(?<!\d)${YEAR}(?<mark>[-_./: ])(?<month>\d\d?)\k<mark>(?<day>\d\d?)(?!\d)`,
  String.raw`(?<!\d)${YEAR}(?<month>\d\d)(?<day>\d\d)(?=\D|$|\d{4}(?:\d\d)?(?!\d))`,
  String.raw`(?<!\d)${YEAR}[年년] ?(?<month>\d\d?)[月월] ?(?<day>\d\d?)[日일]`,
  String.raw`${MONTH_NAME} (?<day>\d\d?),? ${YEAR}(?!\d)`,
  String.raw`(?<!\d)(?<day>\d\d?)\.?[ -]${MONTH_NAME}[ -]${YEAR}(?!\d)`,
  // Samsung's phones, and pocket recorders. Six digits are a date only with a time after them.
  String.raw`(?<![\d-])(?<year>[0-3]\d)(?<month>\d\d)(?<day>\d\d)(?=_\d{4}(?:\d\d)?(?!\d))`,
].map((pattern) => new RegExp(pattern, 'gi'));

/** Between day and time there may be a word such as "at" or "um". */
const BEFORE_TIME = String.raw`^(?:T|[-_, ]{0,3}|,? (?:\p{Ll}{1,3}\.? ){1,2})`;
const TIMES = [
  String.raw`(?<hour>\d\d?)(?<mark>[-_.:h ])(?<minute>\d\d)(?:(?:\k<mark>|m)(?<second>\d\d))?(?:\.\d{3,9})?`,
  String.raw`(?<hour>\d\d)(?<minute>\d\d)(?:(?<second>\d\d)(?:\.?\d{3}|\.\d+)?)?`,
].map((time) => new RegExp(String.raw`${BEFORE_TIME}${time}(?!\d)(?:\s?(?<half>[AaPp])\.?[Mm]\.?(?!\p{L}))?`, 'u'));

const NAMED_OFFSET = /^ ?(?:GMT|UTC)(?<sign>[-+−])(?<hours>\d\d?)(?:[:_ ]?(?<minutes>00|30|45))?(?!\d)/;
const BARE_OFFSET = /^ ?(?<sign>[-+])(?<hours>0\d|1[0-4]):?(?<minutes>00|30|45)(?=$|\.[a-z])/i;
const ZONE_NAME = /^ ?([A-Z]{1,4})(?![A-Za-z])/;

/** How far ahead of UTC the text after a time says that it is. */
function statedOffset(after: string): number | undefined {
  const offset = (NAMED_OFFSET.exec(after) ?? BARE_OFFSET.exec(after))?.groups;
  if (offset)
    return (offset.sign === '+' ? 1 : -1) * (Number(offset.hours) + Number(offset.minutes ?? 0) / 60) * HOUR_MS;
  const hours = ZONES[ZONE_NAME.exec(after)?.[1] ?? ''];
  return hours === undefined ? undefined : hours * HOUR_MS;
}

/** What the clocks of a zone show at a moment, written as if it were UTC. */
export function clockIn(timeZone: string, at: number): number {
  const shown = new Date(at).toLocaleString('sv', { timeZone });
  return Date.parse(`${shown.replace(' ', 'T')}Z`);
}

function fromClock(timeZone: string, clock: number): number {
  // Twice, since the clocks may have been changed between the first guess and the moment.
  const guess = clock - (clockIn(timeZone, clock) - clock);
  return guess - (clockIn(timeZone, guess) - clock);
}

function readDay({ year = '', month, monthName = '', day }: Record<string, string | undefined>): number | undefined {
  const monthIndex = month ? Number(month) - 1 : MONTHS.indexOf(monthName.toLowerCase());
  const date = new Date(Date.UTC(Number(year.padStart(4, '20')), monthIndex, Number(day)));
  return date.getUTCMonth() === monthIndex ? date.getTime() : undefined;
}

function readTime(text: string): { sinceMidnight: number; after: string } | undefined {
  const match = TIMES.map((pattern) => pattern.exec(text)).find(Boolean);
  if (!match?.groups) return undefined;
  const { hour, minute, second = 0, half } = match.groups;
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hour);
  if (hours > 23 || Number(minute) > 59 || Number(second) > 59) return undefined;
  const sinceMidnight = ((hours * 60 + Number(minute)) * 60 + Number(second)) * 1000;
  return { sinceMidnight, after: text.slice(match[0].length) };
}

/** Zoom's cloud says GMT before the date. Webex (`Budget-20250304 1015-1`) and Pixel phones use UTC without saying so. */
function isInUtc(before: string, fromDay: string): boolean {
  return /(?:GMT|PXL_)$/.test(before) || (before.endsWith('-') && /^\d{8}[ _]\d{4}-\d/.test(fromDay));
}

function readAt(text: string, match: RegExpExecArray, timeZone: string): WrittenDate[] {
  const day = readDay(match.groups ?? {});
  if (day === undefined) return [];
  const time = readTime(text.slice(match.index + match[0].length));
  if (!time)
    return match.groups?.year?.length === 4 ? [{ at: fromClock(timeZone, day + 12 * HOUR_MS), hasTime: false }] : [];
  const clock = day + time.sinceMidnight;
  const offset = isInUtc(text.slice(0, match.index), text.slice(match.index)) ? 0 : statedOffset(time.after);
  return [{ at: offset === undefined ? fromClock(timeZone, clock) : clock - offset, hasTime: true }];
}

/** Those with a time come first: a day alone may be part of a meeting's title. */
export function findWrittenDates(text: string, timeZone: string): WrittenDate[] {
  const found = DAYS.flatMap((pattern) => [...text.matchAll(pattern)].flatMap((day) => readAt(text, day, timeZone)));
  return found.sort((a, b) => Number(b.hasTime) - Number(a.hasTime));
}
