import { expect, test } from 'vitest';
import { isUntitled } from '../../../src/server/recordings/untitled.ts';

test('default titles and recorders’ file names are no titles, in any notation of the date', () => {
  const dated = ['en-US', 'de', 'fr-CA', 'fi', 'ja', 'ar-EG'].map(
    (locale) =>
      `Meeting on ${new Date(2025, 2, 3, 14, 5).toLocaleString(locale, { dateStyle: 'medium', timeStyle: 'short' })}`,
  );
  const files = [
    'audio123',
    '2025-03-03 10.00.00',
    'GMT20250303-100000_Recording_640x360',
    'New Recording 12',
    'PTT-20250303-WA0001',
  ];
  expect(
    ['Untitled meeting', 'Meeting, Mar 3, 2025, 2:05 PM', ...dated, ...files].filter((title) => !isUntitled(title)),
  ).toEqual([]);
  expect(
    ['Meeting on the 2026 budget', 'Call with Ana', 'Q3', '2025-03-03 board', '预算会议'].filter(isUntitled),
  ).toEqual([]);
});
