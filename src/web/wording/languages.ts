import { AUTOMATIC, LANGUAGES } from '../../protocol/model-names.ts';
import type { LanguageSettings } from '../../protocol/models.ts';
import type { Choice } from '../ui/Field.tsx';

const NAMES = new Intl.DisplayNames('en', { type: 'language' });

export function languageName(code: string): string {
  return NAMES.of(code) ?? code;
}

export const LANGUAGE_CHOICES = LANGUAGES.map((code): Choice => [code, languageName(code)]).sort(([, a], [, b]) =>
  a.localeCompare(b),
);

/** The empty value leaves it to the user's setting, or else the server's. */
export function meetingLanguageChoices({ language, server_language }: LanguageSettings): Choice[] {
  const usual = language ?? server_language;
  if (!usual) return [['', 'Automatic'], ...LANGUAGE_CHOICES];
  return [['', `${languageName(usual)}, as usual`], [AUTOMATIC, 'Automatic'], ...LANGUAGE_CHOICES];
}

/** Those that the browser is set to, as far as a model knows them. */
export function browserLanguages(): string[] {
  const whisperCodes: Record<string, string> = { nb: 'no', fil: 'tl' };
  const codes = navigator.languages.map((tag) => tag.toLowerCase().split('-')[0] ?? '');
  const known = codes.map((code) => whisperCodes[code] ?? code).filter((code) => LANGUAGES.includes(code));
  return known.length > 0 ? [...new Set(known)] : ['en'];
}
