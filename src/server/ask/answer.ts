import { z } from 'zod';
import type { Answer, Source } from '../../protocol/ask.ts';
import { type Chat, chatForJson, NoRoomError } from '../model-servers/chat.ts';
import { CITING_RULES, numbered, supportedClaims } from '../notes/citing.ts';
import { dayOf } from '../picking/due-dates.ts';

const INSTRUCTIONS = `You answer the "question" from passages of meetings, briefly and in the question's language.
${CITING_RULES}
If the passages do not hold the answer, give an empty list.
{"answer":[{"text":"One or two sentences.","cites":[1]}]}`;

const MIN_PASSAGES = 3;
const replySchema = z.object({ answer: z.array(z.unknown()) });

function asSpoken(a: Source, b: Source): number {
  return a.held_at.localeCompare(b.held_at) || a.recording_id.localeCompare(b.recording_id) || a.start - b.start;
}

/** `passages` has the most useful first, and loses its second half if the model has no room. */
export async function answerFrom(chat: Chat, question: string, passages: Source[]): Promise<Answer> {
  const inOrder = [...passages].sort(asSpoken);
  const transcript = numbered(inOrder, ({ title, held_at, speaker, text }) => ({
    meeting: title,
    date: dayOf(new Date(held_at)),
    speaker,
    text,
  }));
  const data = JSON.stringify({ today: dayOf(new Date()), transcript, question });
  try {
    const reply = await chatForJson(chat, { instructions: INSTRUCTIONS, data }, replySchema);
    const claims = supportedClaims(reply.answer, inOrder);
    const sources = [...new Set(claims.flatMap(({ cited }) => cited))];
    const statements = claims.map(({ text, cited }) => ({ text, sources: cited.map((one) => sources.indexOf(one)) }));
    return { model: chat.model, statements, sources };
  } catch (error) {
    if (!(error instanceof NoRoomError) || passages.length <= MIN_PASSAGES) throw error;
    return answerFrom(chat, question, passages.slice(0, Math.ceil(passages.length / 2)));
  }
}
