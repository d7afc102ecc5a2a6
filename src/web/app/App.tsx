import { useQuery } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import { Route, Routes, useMatch } from 'react-router';
import type { SystemStatus } from '../../protocol/system.ts';
import { call } from '../api/http.ts';
import { adoptCookie, ignoreSignedOut, session } from '../api/session.ts';
import { CreationsReview } from '../creations/CreationsReview.tsx';
import { useStore } from '../lib/store.ts';
import { MeetingsScreen } from '../library/MeetingsScreen.tsx';
import { RecordScreen } from '../live/RecordScreen.tsx';
import { MeetingScreen } from '../meeting/MeetingScreen.tsx';
import { Palette } from '../palette/Palette.tsx';
import { ForcedPasswordDialog, ForcedPasswordScreen } from '../sign-in/ForcedPassword.tsx';
import { InviteScreen } from '../sign-in/InviteScreen.tsx';
import { SetupUnavailable, WrongAddress } from '../sign-in/ServerProblems.tsx';
import { SetupScreen } from '../sign-in/SetupScreen.tsx';
import { SignInDialog, SignInScreen } from '../sign-in/SignIn.tsx';
import { LoadError } from '../ui/EmptyState.tsx';
import { NotFound } from '../ui/NotFound.tsx';
import {
  ActionsScreen,
  AskScreen,
  PeopleScreen,
  PersonScreen,
  PrintScreen,
  SearchScreen,
  SettingsScreen,
} from './lazy-screens.ts';
import { Shell } from './Shell.tsx';

async function loadStatusAndSession(): Promise<SystemStatus> {
  const status = await call('GET /system/status');
  if (status.setup === 'done') await adoptCookie().catch(ignoreSignedOut);
  return status;
}

export function App(): ReactElement | null {
  const status = useQuery({ queryKey: ['status'], queryFn: loadStatusAndSession, staleTime: 'static' });
  const current = useStore(session);
  const isInvited = useMatch('/invite') !== null;

  if (status.isPending || current.state === 'leaving') return null;
  if (!status.data) {
    return (
      <main>
        <LoadError heading="h1" title="Subrosa is not answering" query={status} />
      </main>
    );
  }
  const expected = new URL(status.data.web_app_url).origin;
  if (expected !== location.origin) return <WrongAddress expected={expected} />;
  if (isInvited && status.data.setup === 'done')
    return <InviteScreen user={'user' in current ? current.user : undefined} />;
  if (current.state === 'password-first') return <ForcedPasswordScreen user={current.user} />;
  if (current.state === 'signed-out') {
    if (status.data.setup === 'unavailable') return <SetupUnavailable />;
    return status.data.setup === 'open' ? <SetupScreen refreshStatus={status.refetch} /> : <SignInScreen />;
  }
  return (
    <>
      <Shell userId={current.user.id}>
        <Routes>
          <Route path="/" element={<MeetingsScreen />} />
          <Route path="/meetings/:id" element={<MeetingScreen />} />
          <Route path="/meetings/:id/print" element={<PrintScreen />} />
          <Route path="/actions" element={<ActionsScreen />} />
          <Route path="/ask" element={<AskScreen />} />
          <Route path="/record" element={<RecordScreen userId={current.user.id} />} />
          <Route path="/people" element={<PeopleScreen />} />
          <Route path="/people/:id" element={<PersonScreen />} />
          <Route path="/search" element={<SearchScreen />} />
          <Route path="/settings/:tab?" element={<SettingsScreen user={current.user} />} />
          <Route path="*" element={<NotFound title="Page not found">There is nothing at this address.</NotFound>} />
        </Routes>
      </Shell>
      {current.state === 'active' && <Palette />}
      {current.state === 'active' && <CreationsReview viewer={current.user} />}
      {current.state === 'expired' && <SignInDialog user={current.user} />}
      {current.state === 'password-due' && <ForcedPasswordDialog user={current.user} />}
    </>
  );
}
