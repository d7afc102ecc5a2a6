import { ERROR_STATUS } from '../../protocol/errors.ts';
import { actorOf } from '../access/actor.ts';
import { networkOf } from '../http/address.ts';
import { ApiError } from '../http/errors.ts';
import type { App } from '../http/types.ts';
import { auditAlone } from '../platform/audit-trail.ts';
import type { Services } from '../services.ts';

const REFUSING_STATUSES: number[] = [403, 429];

const WINDOW_MS = 60_000;
const MAX_LINES_PER_WINDOW = 30;

/**
 * Says whether a refusal is worth a line. In each minute, a caller gets one for each kind and 30 in all. Those who are
 * not signed in count as one caller, or a flood from many addresses would fill the disk and stall the server.
 */
function refusalSampler(): (userId: string | null, kind: string) => boolean {
  let windowStart = 0;
  const seen = new Map<string | null, Set<string>>();
  return (userId, kind) => {
    if (Date.now() - windowStart > WINDOW_MS) {
      windowStart = Date.now();
      seen.clear();
    }
    const kinds = seen.get(userId) ?? new Set();
    if (kinds.has(kind) || kinds.size >= MAX_LINES_PER_WINDOW) return false;
    seen.set(userId, kinds.add(kind));
    return true;
  };
}

export function auditRefusals(app: App, { db, log }: Services): void {
  const isWorthALine = refusalSampler();

  app.addHook('onError', async (request, _reply, error) => {
    if (!(error instanceof ApiError) || !REFUSING_STATUSES.includes(ERROR_STATUS[error.code])) return;
    const actor = actorOf(request);
    const detail = `${error.code}: ${request.method} ${request.routeOptions.url}`;
    if (!isWorthALine(actor.userId, `${networkOf(request)} ${detail}`)) return;
    await auditAlone(db, actor, 'request_refused', { detail }).catch((failure: unknown) =>
      log.error({ err: failure }, 'A refusal could not be added to the audit trail'),
    );
  });
}
