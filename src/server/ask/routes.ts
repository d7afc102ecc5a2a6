import type { FastifyReply, FastifyRequest } from 'fastify';
import { type Answer, answerSchema, type Question, questionSchema, type Source } from '../../protocol/ask.ts';
import { ANSWER_WITHIN_MS } from '../../protocol/limits.ts';
import { callerOf, recordingOf } from '../access/caller.ts';
import { ApiError } from '../http/errors.ts';
import type { App } from '../http/types.ts';
import type { RetryPolicy } from '../model-servers/client.ts';
import { EndpointError } from '../model-servers/errors.ts';
import { type Endpoint, readEndpoint, type StoredEndpoint, unsealIfCurrent } from '../model-servers/stored.ts';
import { inParts } from '../notes/citing.ts';
import { recordingParams } from '../recordings/params.ts';
import { mayRead } from '../recordings/permissions.ts';
import { meetingNotFound } from '../recordings/queries.ts';
import type { Services } from '../services.ts';
import { answerFrom } from './answer.ts';
import { withDrafts } from './drafts.ts';
import { type Evidence, evidenceInAll, evidenceInMeeting } from './evidence.ts';
import { withPlace } from './places.ts';

type Asking = FastifyRequest<{ Body: Question }>;

const RETRIES: RetryPolicy = { timeoutMs: ANSWER_WITHIN_MS, tries: 2, firstPauseMs: 1000 };
const PASSAGES_SHOWN = 6;
const asking = { body: questionSchema, response: { 200: answerSchema } };

export function askRoutes(app: App, services: Services): void {
  const { db } = services;

  /** Any passage that the model saw may show in its answer, cited or not (A3). */
  async function checkStillReadable(request: Asking, passages: Source[]): Promise<void> {
    await request.admission?.confirm();
    for (const id of new Set(passages.map(({ recording_id }) => recording_id))) {
      if (await mayRead(db, id, callerOf(request).user.id)) continue;
      throw request.recording
        ? meetingNotFound()
        : new ApiError('conflict', 'Your meetings changed meanwhile. Ask again.');
    }
  }

  async function askModel(
    request: Asking,
    reply: FastifyReply,
    stored: StoredEndpoint,
    passages: Source[],
    onText?: (text: string) => void,
  ): Promise<Answer> {
    const leaving = new AbortController();
    reply.raw.once('close', () => leaving.abort());
    // Otherwise the connection would be closed as idle while the model thinks.
    reply.raw.setTimeout(2 * ANSWER_WITHIN_MS);
    const signal = AbortSignal.any([leaving.signal, AbortSignal.timeout(ANSWER_WITHIN_MS)]);
    async function endpoint(): Promise<Endpoint> {
      await checkStillReadable(request, passages);
      return unsealIfCurrent(services, 'chat', stored);
    }
    try {
      return await answerFrom(
        { model: stored.model, endpoint, retries: RETRIES, signal },
        request.body.question,
        passages,
        { earlier: request.body.earlier, onText },
      );
    } catch (error) {
      const fault = signal.aborted ? new EndpointError(`did not answer within ${ANSWER_WITHIN_MS / 1000} s`) : error;
      if (!(fault instanceof EndpointError)) throw fault;
      await checkStillReadable(request, passages);
      throw new ApiError('endpoint_failed', fault.describe('chat', stored.url));
    }
  }

  async function answer(request: Asking, reply: FastifyReply, evidence: Evidence): Promise<Answer | undefined> {
    const stored = request.body.use_model ? await readEndpoint(db, 'chat') : null;
    const [passages = []] = inParts(evidence.context);
    if (!stored || passages.length === 0) {
      const sources = evidence.matches.slice(0, PASSAGES_SHOWN);
      await checkStillReadable(request, sources);
      return { model: null, statements: [], sources, is_doubtful: evidence.isDoubtful || sources.length === 0 };
    }
    const confirm = (): Promise<void> => checkStillReadable(request, passages);
    const write = async (onText?: (text: string) => void): Promise<Answer> => {
      const userId = callerOf(request).user.id;
      const written = await withPlace(db, userId, () => askModel(request, reply, stored, passages, onText));
      await confirm();
      return { ...written, is_doubtful: written.sources.length === 0 };
    };
    return request.body.stream ? withDrafts(reply, confirm, write) : write();
  }

  app.post(
    '/recordings/:id/ask',
    {
      config: { access: 'recording-viewer' },
      schema: { summary: 'Ask about one meeting', params: recordingParams, ...asking },
    },
    async (request, reply) =>
      answer(
        request,
        reply,
        await evidenceInMeeting(services, recordingOf(request), callerOf(request).user.id, request.body),
      ),
  );

  app.post(
    '/ask',
    { config: { access: 'user' }, schema: { summary: 'Ask about all meetings that you may read', ...asking } },
    async (request, reply) =>
      answer(request, reply, await evidenceInAll(services, callerOf(request).user.id, request.body)),
  );
}
