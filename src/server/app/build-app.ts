import { invitationRoutes } from '../accounts/invitation-routes.ts';
import { profileRoutes } from '../accounts/profile-routes.ts';
import { sessionRoutes } from '../accounts/session-routes.ts';
import { signInRoutes } from '../accounts/sign-in-routes.ts';
import { totpRoutes } from '../accounts/totp-routes.ts';
import { userRoutes } from '../accounts/user-routes.ts';
import { askRoutes } from '../ask/routes.ts';
import { audioRoutes } from '../audio/routes.ts';
import { correctionRoutes } from '../corrections/routes.ts';
import { eventRoutes } from '../events/routes.ts';
import { exchangeRoutes } from '../exporting/routes.ts';
import { createApp } from '../http/create-app.ts';
import type { App } from '../http/types.ts';
import { webAppRoutes } from '../http/web-app.ts';
import { importRoutes } from '../importing/file-routes.ts';
import { importingRoutes } from '../importing/routes.ts';
import { organisingRoutes } from '../library/bin-routes.ts';
import { recordingRoutes } from '../library/routes.ts';
import { liveNoteRoutes } from '../live/note-routes.ts';
import { modelRoutes } from '../models/routes.ts';
import { noteRoutes } from '../notes/routes.ts';
import { auditRoutes } from '../operations/audit-routes.ts';
import { metricsRoute, overviewRoutes } from '../operations/routes.ts';
import { healthRoute, systemRoutes } from '../operations/system-routes.ts';
import { pairingRoutes } from '../pairing/browser-routes.ts';
import { companionRoutes } from '../pairing/companion-routes.ts';
import { peopleRoutes } from '../people/routes.ts';
import type { TlsPair } from '../platform/tls.ts';
import { processingRoutes } from '../processing/routes.ts';
import { searchRoutes } from '../search/routes.ts';
import type { Services } from '../services.ts';
import { sharingRoutes } from '../sharing/routes.ts';
import { transcriptRoutes } from '../transcripts/routes.ts';
import { uploadRoutes } from '../uploads/routes.ts';
import { apiReferenceRoutes } from './api-reference/routes.ts';
import { auditRefusals } from './audit-refusals.ts';
import { type DeclaredRoute, enforceAccess } from './enforce-access.ts';
import { describeRoutes } from './openapi.ts';

const API_ROUTES = [
  systemRoutes,
  overviewRoutes,
  signInRoutes,
  profileRoutes,
  totpRoutes,
  sessionRoutes,
  userRoutes,
  invitationRoutes,
  auditRoutes,
  pairingRoutes,
  companionRoutes,
  recordingRoutes,
  uploadRoutes,
  importRoutes,
  importingRoutes,
  audioRoutes,
  transcriptRoutes,
  processingRoutes,
  peopleRoutes,
  modelRoutes,
  liveNoteRoutes,
  searchRoutes,
  correctionRoutes,
  noteRoutes,
  askRoutes,
  exchangeRoutes,
  sharingRoutes,
  organisingRoutes,
  eventRoutes,
];

export async function buildApp(
  services: Services,
  tls: TlsPair | null,
): Promise<{ app: App; routes: DeclaredRoute[] }> {
  const app = createApp(services, tls);
  const routes = enforceAccess(app, services);
  auditRefusals(app, services);
  await describeRoutes(app);
  apiReferenceRoutes(app);
  healthRoute(app);
  metricsRoute(app, services);
  webAppRoutes(app);
  // Each group has its own scope, so a body parser that one adds opens nothing in another.
  for (const addRoutes of API_ROUTES) {
    await app.register(async (scope: App) => addRoutes(scope, services), { prefix: '/api/v1' });
  }
  return { app, routes };
}
