import type { FastifyRequest } from 'fastify';
import { isAdmin } from '../../protocol/roles.ts';
import type { MeetingRole } from '../../protocol/sharing.ts';
import type { Gate } from '../access/admission.ts';
import { authenticate, type Caller } from '../access/authenticate.ts';
import { pairingByCredential, pairingByToken, pairingEnded, refuseBrowsers } from '../access/authenticate-companion.ts';
import { hasMetricsToken } from '../access/metrics-token.ts';
import { checkOrigin } from '../access/origin.ts';
import { checkBootstrapSecret } from '../accounts/setup.ts';
import { ApiError } from '../http/errors.ts';
import { roleIn } from '../recordings/permissions.ts';
import { findOwnRecording, findRecording, meetingNotFound } from '../recordings/queries.ts';
import type { Services } from '../services.ts';

async function anySignIn(services: Services, request: FastifyRequest): Promise<Caller> {
  request.caller = await authenticate(services, request);
  if (request.caller.claims.token_type === 'session') checkOrigin(request, services.settings.origin, 'refuse');
  return request.caller;
}

async function user(services: Services, request: FastifyRequest): Promise<Caller> {
  const caller = await anySignIn(services, request);
  if (!caller.user.must_change_password) return caller;
  throw new ApiError('password_change_required', 'An admin set your password. Change it before you go on.');
}

async function admin(services: Services, request: FastifyRequest): Promise<void> {
  if (!isAdmin((await user(services, request)).user)) throw new ApiError('forbidden', 'Only an admin can do this.');
}

/** Gives the id of the user whose audio it is. */
async function uploader(services: Services, request: FastifyRequest): Promise<string> {
  request.pairing = (await pairingByToken(services, request)) ?? null;
  return request.pairing?.user_id ?? (await user(services, request)).user.id;
}

async function ownRecording({ db }: Services, request: FastifyRequest, userId: string): Promise<void> {
  const recording = await findOwnRecording(db, userId, (request.params as { id: string }).id);
  // A Companion learns nothing of the meetings that no Companion made (C20).
  if (!recording || (request.pairing && !recording.by_companion)) throw meetingNotFound();
  request.recording = recording;
}

/** A gate for the meeting that `:id` names. Those who may not read it, or find it in the bin, learn nothing (A3). */
function meetingGate(roles: MeetingRole[], refusal = ''): Gate {
  return async (services, request) => {
    const userId = (await user(services, request)).user.id;
    const recording = await findRecording(services.db, (request.params as { id: string }).id);
    const role = recording && (await roleIn(services.db, recording, userId));
    if (!role || recording.binned_at !== null) throw meetingNotFound();
    if (!roles.includes(role)) throw new ApiError('forbidden', refusal);
    request.recording = recording;
  };
}

async function anyPairing(services: Services, request: FastifyRequest): Promise<void> {
  refuseBrowsers(request);
  request.pairing = await pairingByCredential(services, request);
}

/** Who may call a route. Each route names one of these (A2). */
export const GATES = {
  anyone: async ({ settings }, request) => checkOrigin(request, settings.origin, 'allow'),

  /** Whoever knows FIRST_RUN_PASSWORD, until there is an owner. */
  async bootstrap(services, request) {
    checkOrigin(request, services.settings.origin, 'allow');
    await checkBootstrapSecret(services, request);
  },

  /** Even a user who must first change their password (A6). */
  'any-sign-in': anySignIn,
  user,

  /** A user with the cookie, not a bearer token. */
  async browser(services, request) {
    if ((await user(services, request)).claims.token_type === 'session') return;
    throw new ApiError('forbidden', 'An API token cannot do this. Sign in with a browser.');
  },

  admin,

  /** An admin, or a scraper with SUBROSA_METRICS_TOKEN, which no other gate knows. */
  async metrics(services, request) {
    if (!hasMetricsToken(services.settings, request)) await admin(services, request);
  },

  'recording-viewer': meetingGate(['owner', 'editor', 'viewer']),
  'recording-editor': meetingGate(['owner', 'editor'], 'This meeting is shared with you to view, not to edit.'),
  'recording-owner': meetingGate(['owner'], "Only this meeting's owner can do that."),

  /** The owner, even while the recording is in the bin. */
  'recording-keeper': async (services, request) =>
    ownRecording(services, request, (await user(services, request)).user.id),

  /** Like `user` and `recording-keeper`, but the user's Companion may too. */
  uploader,
  'recording-uploader': async (services, request) => ownRecording(services, request, await uploader(services, request)),

  'not-a-browser': async (_services, request) => refuseBrowsers(request),

  /** A Companion's credential, even before it has confirmed the pairing. */
  'any-pairing': anyPairing,

  async pairing(services, request) {
    await anyPairing(services, request);
    if (!request.pairing?.is_confirmed) throw pairingEnded();
  },
} satisfies Record<string, Gate>;

export type Access = keyof typeof GATES;
