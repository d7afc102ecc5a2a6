import { call } from '../api/http.ts';
import { TRACKS } from '../capture/messages.ts';
import type { Manifest } from '../outbox/database.ts';

const TIMEOUT_MS = 3000;

/** Where a meeting goes on. The server is further than the manifest only if IndexedDB failed, so its answer is not a must. */
export async function firstUnusedOffset({ recordingId, base, end }: Manifest): Promise<number> {
  const signal = AbortSignal.timeout(TIMEOUT_MS);
  const answers = await Promise.allSettled(
    TRACKS.map((track) => call('GET /recordings/{id}/tracks/{track}', { params: { id: recordingId, track }, signal })),
  );
  const stored = answers.flatMap((answer) => (answer.status === 'fulfilled' ? answer.value.ranges : []));
  return Math.max(end, ...stored.map((range) => base + range.end));
}
