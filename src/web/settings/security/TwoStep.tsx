import type { ReactElement } from 'react';
import type { RecoveryCodes } from '../../../protocol/security.ts';
import { change, useResource } from '../../api/resources.ts';
import { FormDialog, PasswordAgainField } from '../../forms/FormDialog.tsx';
import { Button } from '../../ui/Button.tsx';
import { useDialogSlot } from '../../ui/Dialog.tsx';
import { formatCount } from '../../ui/format.ts';
import { Loaded, Section, Setting } from '../../ui/Section.tsx';
import { SecretDialog } from '../SecretDialog.tsx';
import { Enrolment } from './Enrolment.tsx';

const WORDING = {
  enrol: { title: 'Set up two-step sign-in', description: 'First, confirm that it is you.', submitLabel: 'Continue' },
  disable: {
    title: 'Turn off two-step sign-in?',
    description: 'Your password alone will then open your account, and your recovery codes will stop working.',
    submitLabel: 'Turn off',
  },
  'recovery-codes': {
    title: 'Replace your recovery codes?',
    description: 'The codes that you have now will stop working.',
    submitLabel: 'Replace codes',
  },
};

export function TwoStep(): ReactElement {
  const state = useResource('GET /users/me/totp');
  const dialog = useDialogSlot();

  function askPassword(step: keyof typeof WORDING, send: (password: string) => Promise<void>): void {
    dialog.open(
      <FormDialog {...WORDING[step]} action={(field) => send(field('password'))} onClose={dialog.close}>
        <PasswordAgainField />
      </FormDialog>,
    );
  }

  async function disable(password: string): Promise<void> {
    await change('POST /users/me/totp/disable', { body: { password } });
    dialog.close();
  }

  async function replaceCodes(password: string): Promise<void> {
    showCodes(await change('POST /users/me/totp/recovery-codes', { body: { password } }));
  }

  async function enrol(password: string): Promise<void> {
    const enrolment = await change('POST /users/me/totp/enrol', { body: { password } });
    dialog.open(<Enrolment enrolment={enrolment} onConfirmed={showCodes} onClose={dialog.close} />);
  }

  function showCodes({ recovery_codes }: RecoveryCodes): void {
    dialog.open(
      <SecretDialog
        title="Save your recovery codes"
        secret={recovery_codes.join('\n')}
        fileName="subrosa-recovery-codes.txt"
        onClose={dialog.close}
      >
        If you lose your authenticator, each of these stands in for its code once. Keep them somewhere safe.
      </SecretDialog>,
    );
  }

  return (
    <Section title="Two-step sign-in">
      <Loaded query={state} subject="two-step sign-in">
        {({ enabled, recovery_codes_left }) => (
          <>
            <Setting
              name="Authenticator app"
              badge={enabled ? 'On' : 'Off'}
              description="Asks for a code from your phone as well as your password."
            >
              <Button onClick={() => (enabled ? askPassword('disable', disable) : askPassword('enrol', enrol))}>
                {enabled ? 'Turn off' : 'Set up'}
              </Button>
            </Setting>
            {enabled && (
              <Setting
                name="Recovery codes"
                description={`${formatCount(recovery_codes_left, 'code')} left, for when you do not have your authenticator.`}
              >
                <Button onClick={() => askPassword('recovery-codes', replaceCodes)}>Replace codes</Button>
              </Setting>
            )}
          </>
        )}
      </Loaded>
      {dialog.element}
    </Section>
  );
}
