import type { RecordingEvent } from '../../protocol/system.ts';
import { queryClient } from './query-client.ts';
import { refreshPartialTranscript, refreshRecording } from './recordings.ts';
import { urlOf } from './routes.ts';
import { ensureSession } from './session.ts';

const RECONNECT_MS = 2000;
const refreshing = new Set<string>();
const outdated = new Set<string>();

/** One fetch at a time for each recording, so that an old answer never lands on a newer one. */
async function refreshInOrder(id: string): Promise<void> {
  outdated.add(id);
  if (refreshing.has(id)) return;
  refreshing.add(id);
  while (outdated.delete(id)) {
    await Promise.all([
      refreshRecording(id),
      refreshPartialTranscript(id),
      queryClient.invalidateQueries({ queryKey: ['notes', id] }),
    ]);
  }
  refreshing.delete(id);
}

/** Keeps what is on screen in step with the server, until the returned function is called. */
export function followServerEvents(): () => void {
  let disconnect = (): void => {};

  function connect(): void {
    disconnect();
    // Browsers allow six HTTP/1.1 connections to a host: a hidden tab must not hold one.
    if (document.hidden) return;
    const source = new EventSource(urlOf('GET /events'));
    let timer: number | undefined;
    disconnect = (): void => {
      source.close();
      clearTimeout(timer);
    };
    source.addEventListener('open', () => void queryClient.invalidateQueries());
    source.addEventListener('recording', ({ data }: MessageEvent<string>) => {
      const event: RecordingEvent = JSON.parse(data);
      void refreshInOrder(event.id);
    });
    source.addEventListener('error', () => {
      source.close();
      timer = setTimeout(resume, RECONNECT_MS);
    });
  }

  let stopped = false;
  async function resume(): Promise<void> {
    // An unreachable server shows itself again as the stream's next error.
    if (!document.hidden) await ensureSession().catch(() => {});
    if (!stopped) connect();
  }

  connect();
  document.addEventListener('visibilitychange', resume);
  return () => {
    stopped = true;
    disconnect();
    document.removeEventListener('visibilitychange', resume);
  };
}
