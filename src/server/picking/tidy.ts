import { withoutFillers } from '../../protocol/fillers.ts';

export function tidySentence(text: string): string {
  return withoutFillers(text);
}
