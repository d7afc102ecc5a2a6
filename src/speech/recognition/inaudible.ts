/** Less than this that yields no words is nearly always a laugh, a cough or an "mm". */
const MIN_LOSS_SECONDS = 2;

const MARK = '[inaudible]';

export function isInaudible(text: string): boolean {
  return text === MARK;
}

/** What stands in the transcript for speech of which no word was recognised. */
export function inPlaceOfWords(secondsOfSpeech: number): string {
  return secondsOfSpeech >= MIN_LOSS_SECONDS ? MARK : '';
}
