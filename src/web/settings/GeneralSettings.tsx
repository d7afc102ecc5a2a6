import type { ReactElement } from 'react';
import type { User } from '../../protocol/accounts.ts';
import { useTranscriptionStatus } from '../api/models.ts';
import { ExportAll } from '../exporting/ExportAll.tsx';
import { SignOutButton } from '../sign-in/SignOutButton.tsx';
import { Section, Setting } from '../ui/Section.tsx';
import { ROLE_NAMES } from '../wording/role-names.ts';
import { transcriptionCaveat } from '../wording/TranscriptionNotices.tsx';
import { AudioRuleSetting } from './AudioRuleSetting.tsx';
import { OwnLanguageSetting } from './OwnLanguageSetting.tsx';
import { ThemePicker } from './ThemePicker.tsx';

export function GeneralSettings({ user }: { user: User }): ReactElement {
  const status = useTranscriptionStatus();
  return (
    <>
      <Section title="Account">
        <Setting name={user.username} description={`${ROLE_NAMES[user.role]} of this server`}>
          <SignOutButton>Sign out</SignOutButton>
        </Setting>
      </Section>
      <Section title="Appearance">
        <Setting name="Theme" description="Applies to this browser.">
          <ThemePicker />
        </Setting>
      </Section>
      <Section title="Your meetings">
        <AudioRuleSetting />
        <ExportAll />
      </Section>
      {status && (
        <Section title="Transcription">
          <Setting
            name={status.model}
            badge={status.audio_sent_to ? 'Outside service' : 'On this server'}
            description={transcriptionCaveat(status) ?? 'Your audio goes nowhere else.'}
          />
          <OwnLanguageSetting />
        </Section>
      )}
    </>
  );
}
