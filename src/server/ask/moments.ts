// The part of a meeting that a question names.

/** In seconds from the start, or if negative from the end. */
export interface Moment {
  from: number;
  to: number;
}

const EDGE_MINUTES = 5;
const AROUND_SECONDS = 90;
const NUMBERS: Record<string, number> = { two: 2, three: 3, five: 5, ten: 10, fifteen: 15, twenty: 20, thirty: 30 };
// "At the end of the month" is none.
const EDGE =
  /\b(?:at|in|near|towards?) the (?:very )?(start|beginning|end)(?: of (?:the|this) (?:meeting|call)|(?! of))\b/i;
const FIRST_OR_LAST = new RegExp(
  String.raw`\b(?:in|during) the (first|last|final) (\d{1,3}|few|${Object.keys(NUMBERS).join('|')}) minutes\b`,
  'i',
);
const AROUND = /\b(?:at|around|near) minute (\d{1,3})\b|\b(\d{1,3}) minutes in\b(?! \w)/i;

function edgeOf(side: string, minutes: number): Moment {
  const seconds = 60 * minutes;
  return /^(?:start|beginning|first)$/i.test(side) ? { from: 0, to: seconds } : { from: -seconds, to: Infinity };
}

/** Gives the moment, and the question without the words that name it. */
export function findMoment(question: string): { moment: Moment | null; rest: string } {
  const [edge, span, around] = [EDGE.exec(question), FIRST_OR_LAST.exec(question), AROUND.exec(question)];
  const found = (match: RegExpExecArray, moment: Moment): ReturnType<typeof findMoment> => ({
    moment,
    rest: question.replace(match[0], ' '),
  });
  if (span) {
    const [, side = '', count = ''] = span;
    return found(span, edgeOf(side, Number(count) || (NUMBERS[count.toLowerCase()] ?? EDGE_MINUTES)));
  }
  if (edge) return found(edge, edgeOf(edge[1] ?? '', EDGE_MINUTES));
  if (!around) return { moment: null, rest: question };
  const second = 60 * Number(around[1] ?? around[2]);
  return found(around, { from: Math.max(0, second - AROUND_SECONDS), to: second + AROUND_SECONDS });
}

export function isWithin({ from, to }: Moment, second: number, duration: number): boolean {
  return second >= (from < 0 ? duration + from : from) && second <= to;
}
