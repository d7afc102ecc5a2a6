import type { z } from 'zod';
import { NoRoomError, type Reply, readStreamedReply, SAYS_TOO_LONG, wholeReplySchema } from './chat-stream.ts';
import { type Call, callEndpoint, parseJson } from './client.ts';
import { EndpointError, filtered } from './errors.ts';
import { type JsonSchema, withoutSizes } from './reply-form.ts';

export interface Chat extends Pick<Call<unknown>, 'endpoint' | 'retries' | 'signal'> {
  model: string;
}

export interface Prompt {
  instructions: string;
  /** What users said or typed. It never goes among the instructions. */
  data: string;
  /** Not every service holds its model to this, so the instructions must describe it too. */
  form: JsonSchema;
  /** Gets the reply as it grows, from its opening brace. */
  onJson?(jsonSoFar: string): void;
}

/** The parts of a request that a service may refuse, and that it can do without. */
type Extra = 'tuning' | 'form';

/** For a model on this network. Thinking would take it minutes, and fill the context that its answer needs. */
const TUNING = {
  temperature: 0.3,
  // Ollama reads the first of these, and llama.cpp the second.
  reasoning_effort: 'none',
  chat_template_kwargs: { enable_thinking: false },
  stream_options: { include_usage: true },
};

const NAMES_FORM = /response_format|schema|grammar|structured output/i;
const NAMES_TUNING = /temperature|reasoning|think|chat_template_kwargs|stream_options/i;
const REMINDER = '\nYour last reply could not be read. Reply with the JSON object and nothing else.';
const NEEDS_ROOM = 'The model needs a larger context window';

const OLLAMA_CONTEXT_SIZES = [1024, 2048, 4096, 8192];
const MAX_TOKENS_FROM_CUT = 5;

/** What a service took last time, so that it need not refuse each part of a meeting anew. */
const acceptedExtras = new WeakMap<Chat, Extra[]>();

/** Models put their thoughts, code fences and politeness before what was asked for. */
function fromOpeningBrace(content: string): string {
  const said = content.trimStart().startsWith('{') ? content : (content.split('</think>').at(-1) ?? '');
  return said.trimStart().startsWith('<think>') || !said.includes('{') ? '' : said.slice(said.indexOf('{'));
}

function jsonIn(content: string): unknown {
  const json = fromOpeningBrace(content);
  return parseJson(json.slice(0, json.lastIndexOf('}') + 1));
}

/** Ollama silently cuts a prompt to its context, or to half of it. A prompt that is that long by chance is only redone. */
function wasPromptCut({ ollamaPromptTokens = 0 }: Reply): boolean {
  return OLLAMA_CONTEXT_SIZES.some((size) => Math.abs(ollamaPromptTokens - size) <= MAX_TOKENS_FROM_CUT);
}

function send({ model, ...call }: Chat, prompt: Prompt, extras: Extra[], isOutside: boolean): Promise<Reply> {
  const { instructions, data, form, onJson } = prompt;
  const json_schema = { name: 'reply', strict: true, schema: isOutside ? withoutSizes(form) : form };
  const body = {
    model,
    messages: [
      { role: 'system', content: instructions },
      { role: 'user', content: data },
    ],
    stream: true,
    ...(extras.includes('tuning') && TUNING),
    ...(extras.includes('form') && { response_format: { type: 'json_schema', json_schema } }),
  };
  const onContent = onJson && ((content: string): void => onJson(fromOpeningBrace(content)));
  return callEndpoint({
    ...call,
    path: '/chat/completions',
    body: JSON.stringify(body),
    answerSchema: wholeReplySchema,
    readEvents: (events, key) => readStreamedReply(events, key, onContent),
  });
}

/** The extra to leave out after this failure. Throws if that would not help. */
function extraToBlame(error: unknown, extras: Extra[]): Extra {
  if (!(error instanceof EndpointError) || error instanceof NoRoomError) throw error;
  const { message, status = 0 } = error;
  // A service may quote the name of a model that it lacks or limits, and that name may hold any word.
  if ([404, 429].includes(status)) throw error;
  if (extras.includes('form') && NAMES_FORM.test(message)) return 'form';
  if ([400, 413, 422].includes(status) && SAYS_TOO_LONG.test(message)) throw new NoRoomError(message);
  if (extras.includes('tuning') && NAMES_TUNING.test(message)) return 'tuning';
  if (extras[0] && [400, 422].includes(status)) return extras[0];
  throw error;
}

async function sendWhatIsAccepted(chat: Chat, prompt: Prompt): Promise<Reply> {
  const { isOutside } = await chat.endpoint();
  let extras: Extra[] = acceptedExtras.get(chat) ?? (isOutside ? ['form'] : ['tuning', 'form']);
  for (;;) {
    try {
      const reply = await send(chat, prompt, extras, isOutside);
      // A model that thinks can be held to the form while it does, and then ends with nothing said.
      const isStifled = !reply.content.trim() && reply.finishReason === 'stop' && extras.includes('form');
      if (!isStifled) {
        if (reply.content.trim()) acceptedExtras.set(chat, extras);
        return reply;
      }
      extras = extras.filter((extra) => extra !== 'form');
    } catch (error) {
      const blamed = extraToBlame(error, extras);
      extras = extras.filter((extra) => extra !== blamed);
    }
  }
}

async function complete(chat: Chat, prompt: Prompt): Promise<string> {
  const reply = await sendWhatIsAccepted(chat, prompt);
  if (reply.finishReason === 'content_filter') throw filtered();
  if (reply.finishReason === 'length') throw new NoRoomError(`ran out of room for its answer. ${NEEDS_ROOM}`);
  if (wasPromptCut(reply)) throw new NoRoomError(`read only a part of the text. ${NEEDS_ROOM}`);
  // Some versions of LM Studio give no other sign that the prompt was too long.
  if (!reply.content.trim()) throw new NoRoomError('gave an empty answer. The model may need a larger context window');
  return reply.content;
}

/** Asks for a JSON object, and once more if the reply is none. Rejects with an `EndpointError`. */
export async function chatForJson<Shape>(chat: Chat, prompt: Prompt, schema: z.ZodType<Shape>): Promise<Shape> {
  for (const reminder of ['', REMINDER]) {
    const content = await complete(chat, { ...prompt, instructions: prompt.instructions + reminder });
    const reply = schema.safeParse(jsonIn(content));
    if (reply.success) return reply.data;
  }
  throw new EndpointError('did not answer in the form that was asked for. A larger model may do better');
}
