import type { ReactElement } from 'react';
import type { User } from '../../../protocol/accounts.ts';
import { useResource } from '../../api/resources.ts';
import { reviewCreations } from '../../creations/review.ts';
import { Button } from '../../ui/Button.tsx';
import { Section, Setting } from '../../ui/Section.tsx';
import { ApiTokens } from './ApiTokens.tsx';
import { Devices } from './Devices.tsx';
import { Password } from './Password.tsx';
import { TwoStep } from './TwoStep.tsx';

export function SecuritySettings({ user }: { user: User }): ReactElement {
  const sessions = useResource('GET /users/me/sessions');
  return (
    <>
      <Password user={user} />
      <TwoStep />
      <Devices sessions={sessions} />
      <ApiTokens sessions={sessions} />
      <Section title="Other ways in">
        <Setting
          name="Made with your sign-ins"
          description="Accounts, invitations, tokens and pairings outlast the sign-in that made them, even a stolen one."
        >
          <Button onClick={() => reviewCreations('me')}>Review</Button>
        </Setting>
      </Section>
    </>
  );
}
