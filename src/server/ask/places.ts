import { randomUUID } from 'node:crypto';
import { ANSWER_WITHIN_MS } from '../../protocol/limits.ts';
import { ApiError } from '../http/errors.ts';
import { QUESTIONS } from '../platform/locks.ts';
import type { Database } from '../platform/tables.ts';
import { unguarded, write } from '../platform/transactions.ts';

const MAX_QUESTIONS_PER_USER = 2;
const MAX_OPEN_QUESTIONS = 8;

function busy(detail: string): ApiError {
  return new ApiError('too_many_attempts', detail, { headers: { 'retry-after': '10' } });
}

/** Holds one of the places for questions to the model while `work` runs. A crashed process's places expire. */
export async function withPlace<Result>(db: Database, user_id: string, work: () => Promise<Result>): Promise<Result> {
  const id = randomUUID();
  await write(db, [QUESTIONS], async (tx) => {
    await tx.deleteFrom('open_questions').where('expires_at', '<', Date.now()).execute();
    const open = await tx.selectFrom('open_questions').select('user_id').execute();
    if (open.filter((question) => question.user_id === user_id).length >= MAX_QUESTIONS_PER_USER) {
      throw busy(`You can ask ${MAX_QUESTIONS_PER_USER} questions at once. Wait for an answer.`);
    }
    if (open.length >= MAX_OPEN_QUESTIONS)
      throw busy(`The model is busy with ${MAX_OPEN_QUESTIONS} questions. Try again shortly.`);
    await tx
      .insertInto('open_questions')
      .values({ id, user_id, expires_at: Date.now() + ANSWER_WITHIN_MS })
      .execute();
  });
  try {
    return await work();
  } finally {
    await unguarded(() => write(db, [], (tx) => tx.deleteFrom('open_questions').where('id', '=', id).execute()));
  }
}
