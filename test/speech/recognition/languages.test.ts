import { describe, expect, test, vi } from 'vitest';
import { chooseLanguage, findLanguageChanges } from '../../../src/speech/recognition/languages.ts';
import { MeetingLanguages } from '../../../src/speech/stream/meeting-languages.ts';
import { OtherLanguageDetector } from '../../../src/speech/stream/other-language.ts';

describe('a window', () => {
  const speech = new Uint8Array(900).fill(1);
  const toOdds = (odds) => new Map(Object.entries(odds));
  const [french, german] = [
    { fr: 0.99, de: 0.01 },
    { fr: 0.01, de: 0.99 },
  ];

  /** Each turn is its frames and its odds. */
  function changesIn(main, ...turns) {
    let end = 0;
    const placed = turns.map(([frames, odds]) => {
      end += frames;
      return { start: end - frames, end, odds: toOdds(odds) };
    });
    return findLanguageChanges(speech, placed, main);
  }

  test('is divided where the language changes, even in short turns', () => {
    expect(
      changesIn('fr', [200, french], [200, french], [60, german], [60, german], [30, { ko: 0.6, fr: 0.1, de: 0.3 }]),
    ).toEqual([400]);
  });

  test('is not divided for a word or two, or for an accent', () => {
    expect(changesIn('en', [300, { en: 0.99 }], [30, { de: 0.99, en: 0.01 }], [300, { sw: 0.7, en: 0.3 }])).toEqual([]);
  });

  test('takes the meeting’s language if it is short or unclear, and a new one if that is plain', () => {
    const choose = (end, odds, known) => chooseLanguage(speech, { start: 0, end, odds: toOdds(odds) }, known);
    expect(choose(30, german, [])).toBe('de');
    expect(choose(30, german, ['fr'])).toBe('fr');
    expect(choose(600, { fr: 0.3, de: 0.7 }, ['fr'])).toBe('fr');
    expect(choose(600, german, ['fr'])).toBe('de');
  });
});

describe('a meeting', () => {
  const utterance = (language, seconds) => [{ start: 0, end: seconds, language }];
  const whisper = { recogniser: { language: null, files: { family: 'whisper-safetensors' } } };
  const service = { recogniser: { language: null } };
  async function retryOf(models, utterances, earlier = utterance('fr', 30)) {
    const recogniseAgain = vi.fn(async () => []);
    await new MeetingLanguages().add(earlier).settle(utterances, models, recogniseAgain);
    return recogniseAgain.mock.calls[0]?.[0];
  }

  test('has a window in a new language read again, knowing the earlier ones', async () => {
    expect(await retryOf(whisper, utterance('de', 20))).toEqual({ knownLanguages: ['fr'] });
    expect(await retryOf(whisper, utterance('fr', 20))).toBeUndefined();
    expect(await retryOf(whisper, utterance('de', 20), utterance('fr', 1))).toBeUndefined();
  });

  test('overrules a service only on a short remark', async () => {
    expect(await retryOf(service, utterance('ko', 1))).toEqual({ language: 'fr' });
    expect(await retryOf(service, utterance('de', 20))).toBeUndefined();
  });

  test('is in the language that was spoken longest', () => {
    expect(
      new MeetingLanguages().add([...utterance('fr', 10), ...utterance('de', 6), ...utterance('de', 6)]).main(whisper),
    ).toBe('de');
  });
});

describe('an English-only model', () => {
  const models = { recogniser: { language: 'en' } };
  const talk = (count, nonEnglishLogOdds) => Array(count).fill({ start: 0, end: 5, nonEnglishLogOdds });
  const notices = (...utterances) => new OtherLanguageDetector(models).add(utterances.flat()).end().isOtherLanguage;

  test('notices a stretch of other speech in a long meeting, but not one odd remark after another', () => {
    expect(notices(talk(200, -4), talk(4, 4), talk(200, -4))).toBe(true);
    expect(notices(...Array(100).fill([...talk(1, 5), ...talk(3, -4)]))).toBe(false);
    expect([notices(talk(1, 4)), notices(talk(1, -4)), notices()]).toEqual([true, false, false]);
  });

  test('says so once', () => {
    const onNotice = vi.fn();
    new OtherLanguageDetector(models, onNotice).add(talk(20, 5));
    expect(onNotice).toHaveBeenCalledOnce();
  });
});
