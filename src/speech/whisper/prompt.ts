// Whisper follows the spelling of the text that is said to come before the audio.
import { readFileSync } from 'node:fs';
import { Tokenizer } from '@huggingface/tokenizers';
import type { RecognitionContext } from '../recognition/recogniser.ts';

/** The decoder holds 448 tokens in all, and 30 s of Hindi can take 350. */
const MAX_PROMPT_TOKENS = 80;

/** Left alone, it changes between simplified and traditional characters within a meeting, and omits punctuation. */
const SIMPLIFIED_CHINESE = '大家好，我们现在开始开会。';

/** Hints in Chinese characters show which kind their owner writes. */
function partsOf({ language, hints }: RecognitionContext): string[] {
  return language === 'zh' && !hints.some((hint) => /\p{sc=Han}/u.test(hint)) ? [SIMPLIFIED_CHINESE, ...hints] : hints;
}

function letters(text: string): string {
  return text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

/** Whether a text holds the opening sentence, or two hints in their order, which is the prompt coming back. */
export function repeatsPrompt(text: string, context: RecognitionContext): boolean {
  const [parts, written] = [partsOf(context).map(letters), letters(text)];
  const pairs = parts.slice(1).map((part, i) => `${parts[i]}${part}`);
  return [letters(SIMPLIFIED_CHINESE), ...pairs].some((echo) => echo !== '' && written.includes(echo));
}

/** Gives a function that writes as many of the hints as fit, the first ones first. */
export function promptWriter(tokenizerPath: string): (context: RecognitionContext) => number[] {
  let tokenizer: Tokenizer | undefined;
  function encode(text: string): number[] {
    // Without its added tokens, a hint such as `<|translate|>` stays text.
    tokenizer ??= new Tokenizer({ ...JSON.parse(readFileSync(tokenizerPath, 'utf8')), added_tokens: [] }, {});
    return tokenizer.encode(text, { add_special_tokens: false }).ids;
  }
  return (context) => {
    const tokens: number[] = [];
    for (const part of partsOf(context)) {
      const ids = encode(part === SIMPLIFIED_CHINESE ? part : ` ${part},`);
      if (tokens.length + ids.length < MAX_PROMPT_TOKENS) tokens.push(...ids);
    }
    const hasHints = tokens.length > 0 && context.hints.length > 0;
    return hasHints ? [...tokens.slice(0, -1), ...encode('.')] : tokens;
  };
}
