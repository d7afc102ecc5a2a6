import { createLogger } from '../../src/logging/logger.ts';
import { transcriptLocks } from '../../src/server/platform/locks.ts';
import { parseSettings } from '../../src/server/platform/settings.ts';
import { write } from '../../src/server/platform/transactions.ts';
import { storeTranscription } from '../../src/server/processing/outcome.ts';
import { findRecording } from '../../src/server/recordings/queries.ts';
import { openServices } from '../../src/server/services.ts';
import { builtInModels } from '../../src/speech/models/built-in.ts';
import { toTranscription } from '../../src/speech/stream/transcript.ts';

function toUtterance([
  speakerId,
  start,
  end,
  text = 'We should look at the figures for next year before we decide.',
  track,
  words,
]) {
  const embedding = Float32Array.from({ length: 16 }, (_, index) => Number(index === speakerId));
  return {
    speakerId,
    start,
    end,
    text,
    words,
    track: track ?? null,
    phrases: [{ start, end, seconds: end - start, embedding }],
  };
}

/**
 * Stores a result in a running server's meeting, as its worker would. `turns` are `[speakerId, start, end, text?, track?, words?]`
 * and `overlaps` are `[start, end, speaksAt, track?]`.
 */
export async function storeMade(server, id, { turns, overlaps = [], isCountDoubtful = false }) {
  const settings = parseSettings({ ...server.settings, SUBROSA_PORT: undefined });
  const { db } = await openServices(settings, createLogger('silent'), 'worker');
  try {
    const heard = {
      utterances: turns.map(toUtterance),
      overlaps: overlaps.map(([start, end, speaksAt, track = null]) => ({ start, end, speaksAt, track })),
      isCountDoubtful,
    };
    const [recording, models] = [await findRecording(db, id), await builtInModels()];
    const result = toTranscription(heard, Math.max(...heard.utterances.map(({ end }) => end)), models);
    await write(db, transcriptLocks(recording), (tx) => storeTranscription(tx, recording, result, models));
    return id;
  } finally {
    await db.destroy();
  }
}

/** A ready meeting with such a result, and no audio. */
export async function madeMeeting(client, made, details) {
  const id = await client.createRecording(details);
  client.server.sql(
    "update recordings set status = 'processing', source = 'file', is_sealed = 1, is_text_only = 1 where id = ?",
    id,
  );
  return storeMade(client.server, id, made);
}
