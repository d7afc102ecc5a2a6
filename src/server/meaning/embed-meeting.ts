import { createHash } from 'node:crypto';
import type { TextEmbedder } from '../../speech/index.ts';
import { activeTextModel } from '../models/text-model.ts';
import { inBatches } from '../platform/database.ts';
import { completeJob, type Job } from '../platform/jobs.ts';
import { shared, TEXT_MODEL } from '../platform/locks.ts';
import { pace } from '../platform/pace.ts';
import type { Database, Transaction } from '../platform/tables.ts';
import { HIDDEN } from '../recordings/queries.ts';
import type { Services } from '../services.ts';
import { after, inPages, PAGE_SEGMENTS } from '../transcripts/pages.ts';
import { readVectors, storeVectors } from './stored.ts';
import { cutStretches, type Part, partsOf, type Stretch } from './stretches.ts';
import { type EmbeddedStretch, stretchesOf, toBytes } from './vectors.ts';

const STRETCHES_A_STEP = 8;

function findMeeting(db: Database, id: string): Promise<{ revision: number; language: string | null } | undefined> {
  return db
    .selectFrom('recordings')
    .select(['revision', 'language'])
    .where('id', '=', id)
    .where('status', '=', 'ready')
    .where((row) => row('binned_at', 'is', null).or('binned_at', '!=', HIDDEN))
    .executeTakeFirst();
}

async function readParts(db: Database, recordingId: string, language: string | null): Promise<Part[]> {
  const segments = db
    .selectFrom('segments')
    .select(['id', 'start', 'end', 'text'])
    .where('recording_id', '=', recordingId)
    .orderBy('start')
    .orderBy('id')
    .limit(PAGE_SEGMENTS);
  const parts: Part[] = [];
  for await (const page of inPages(db, (last?: Stretch & { id: number }) => segments.where(after(last)).execute())) {
    for (const segment of page) {
      parts.push(...partsOf(segment, language));
      await pace();
    }
  }
  return parts;
}

function digestOf(text: string): number {
  return createHash('sha256').update(text).digest().readUIntBE(0, 6);
}

/** The `embed-meeting` job. It stores nothing if the transcript or the model changed meanwhile, and is then queued anew. */
export async function embedMeeting(
  services: Pick<Services, 'db' | 'secrets' | 'settings'>,
  embedder: Pick<TextEmbedder, 'embed'>,
  job: Job,
  signal: AbortSignal,
): Promise<void> {
  const { db, secrets, settings } = services;
  const recording_id = job.subject;
  const [model, meeting] = await Promise.all([activeTextModel(settings.dataDir), findMeeting(db, recording_id)]);
  if (!model || !meeting) return completeJob(db, job);
  const { revision, language } = meeting;

  const [before] = await readVectors(services, model.fingerprint, [recording_id]);
  const earlier = before ? stretchesOf(before.vectors) : [];
  const known = new Map(earlier.map(({ digest, scale, bytes }) => [digest, { scale, bytes }]));
  const earlierStarts = earlier.map(({ start }) => start);
  const stretches = cutStretches(await readParts(db, recording_id, language), earlierStarts);

  const embedded: EmbeddedStretch[] = [];
  for (const batch of inBatches(stretches, STRETCHES_A_STEP)) {
    signal.throwIfAborted();
    const texts = batch.map(({ text }) => text).filter((text) => !known.has(digestOf(text)));
    const vectors = texts.length > 0 ? await embedder.embed(model, texts) : [];
    for (const [index, vector] of vectors.entries()) known.set(digestOf(texts[index] ?? ''), toBytes(vector));
    for (const { start, end, text } of batch) {
      const digest = digestOf(text);
      const vector = known.get(digest);
      if (vector) embedded.push({ start, end, digest, ...vector });
    }
    await pace();
  }

  const { fingerprint } = model;
  async function storeIfCurrent(tx: Transaction): Promise<void> {
    if ((await findMeeting(tx, recording_id))?.revision !== revision) return;
    if ((await activeTextModel(settings.dataDir))?.fingerprint !== fingerprint) return;
    await storeVectors(tx, secrets, { recording_id, model: fingerprint, revision }, embedded);
  }
  await completeJob(db, job, storeIfCurrent, [shared(TEXT_MODEL)]);
}
