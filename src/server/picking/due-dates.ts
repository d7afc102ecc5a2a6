import type { ParsedResult } from 'chrono-node';

/** Gives the day that a sentence names, as `YYYY-MM-DD`. */
export type DueReader = (text: string) => string | null;

const LANGUAGES = ['en', 'de', 'fr', 'es', 'it', 'pt', 'nl', 'sv', 'ru', 'ja', 'zh'] as const;
const PERIOD_END = /\bend of (?:the |this )?(next )?(day|week|month)\b/i;
const DEADLINE_WORD = /\b(by|before|until|due|bis|avant|pour|para|antes del?)( the| le| el| zum)? $/i;
const LOOKS_BACK = /\b(last|from|since|of|about) $/i;
const FRIDAY = 5;

/** In the server's time zone. */
export function dayOf(date: Date): string {
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

function endOf(period: string, isNext: boolean, held: Date): Date {
  const [year, month, day, later] = [held.getFullYear(), held.getMonth(), held.getDate(), Number(isNext)];
  if (period === 'month') return new Date(year, month + 1 + later, 0);
  return new Date(year, month, day + (period === 'day' ? later : ((FRIDAY - held.getDay() + 7) % 7) + 7 * later));
}

function namesADay({ start, text }: ParsedResult): boolean {
  const isMoment = /^(right )?now$|\b(second|minute|hour)s?\b|^(for|last|past) |^(sat|sun|wed)$/i.test(text);
  return !isMoment && (start.isCertain('day') || start.isCertain('weekday'));
}

export async function dueReader(language: string | null, heldAt: number): Promise<DueReader> {
  // Loaded late, since it would slow the start of every server.
  const chrono = await import('chrono-node');
  const parser = chrono[LANGUAGES.find((known) => known === language) ?? 'en'];
  const held = new Date(heldAt);
  return (text) => {
    const [, next, period] = PERIOD_END.exec(text) ?? [];
    if (period) return dayOf(endOf(period.toLowerCase(), Boolean(next), held));
    const follows = (words: RegExp, { index }: ParsedResult): boolean => words.test(text.slice(0, index));
    const days = parser
      .parse(text, held, { forwardDate: true })
      .filter((day) => namesADay(day) && !follows(LOOKS_BACK, day) && dayOf(day.date()) >= dayOf(held));
    const due = days.find((day) => follows(DEADLINE_WORD, day)) ?? days[0];
    return due ? dayOf(due.date()) : null;
  };
}
