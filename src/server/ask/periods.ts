// The days that a question names, such as "last week". "What is due on Friday?" names none, since it looks ahead.

const DAY_MS = 24 * 60 * 60 * 1000;
const WEEKDAYS = ['sunday', 'monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday'];
const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const NAMED = new RegExp(
  String.raw`\b(?:today|yesterday|(?:this|last) (?:week|month|year)|(?:on|last) (?:${WEEKDAYS.join('|')})|in (?:${MONTHS.join('|')})(?: \d{4})?)\b`,
  'i',
);
const LATEST =
  /\b(?:(?:in|at) )?(?:the |our )?(?:last|latest|previous|most recent) (?:meeting|call)\b|(?<!the )\blast time\b/i;
const LOOKS_BACK = /\b(?:did|was|were|said|had|happened|discussed|decided|agreed|summari[sz]e)\b/i;

/** Days are counted from 1970, and the last is not included. */
interface Days {
  fromDay: number;
  toDay: number;
}

/** In "What was the revenue last year?", the days may belong to the subject rather than to the meeting. */
export type Period = (Days & { mayBeSubject: boolean }) | 'latest';

export function dayNumberIn(timeZone: string): (time: number) => number {
  const format = new Intl.DateTimeFormat('en-CA', { timeZone, year: 'numeric', month: '2-digit', day: '2-digit' });
  return (time) => {
    const parts = Object.fromEntries(format.formatToParts(time).map(({ type, value }) => [type, Number(value)]));
    return Date.UTC(parts.year ?? 0, (parts.month ?? 1) - 1, parts.day) / DAY_MS;
  };
}

function periodOf(phrase: string, today: number): Days {
  const [first = '', name = '', statedYear] = phrase.toLowerCase().split(' ');
  const date = new Date(today * DAY_MS);
  const [year, month, back] = [date.getUTCFullYear(), date.getUTCMonth(), Number(first === 'last')];
  const days = (fromDay: number, count: number): Days => ({ fromDay, toDay: fromDay + count });
  const months = (inYear: number, from: number, count: number): Days => ({
    fromDay: Date.UTC(inYear, from) / DAY_MS,
    toDay: Date.UTC(inYear, from + count) / DAY_MS,
  });
  if (name === '') return days(first === 'today' ? today : today - 1, 1);
  if (name === 'week') return days(today - ((date.getUTCDay() + 6) % 7) - 7 * back, 7);
  if (name === 'month') return months(year, month - back, 1);
  if (name === 'year') return months(year - back, 0, 12);
  if (WEEKDAYS.includes(name))
    return days(today - ((date.getUTCDay() - WEEKDAYS.indexOf(name) + 7) % 7 || 7 * back), 1);
  const named = MONTHS.indexOf(name);
  return months(Number(statedYear ?? (named > month ? year - 1 : year)), named, 1);
}

/** Gives the period, and the question without the words that name it. */
export function findPeriod(question: string, today: number): { period: Period | null; rest: string } {
  if (LATEST.test(question)) return { period: 'latest', rest: question.replace(LATEST, ' ') };
  const [phrase] = (LOOKS_BACK.test(question) && NAMED.exec(question)) || [];
  if (!phrase) return { period: null, rest: question };
  const period = { ...periodOf(phrase, today), mayBeSubject: /^(?:in|on|this) |month|year/i.test(phrase) };
  return { period, rest: question.replace(phrase, ' ') };
}
