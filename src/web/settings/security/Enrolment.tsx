import { QRCodeSVG } from 'qrcode.react';
import type { ReactElement } from 'react';
import type { RecoveryCodes, TotpEnrolment } from '../../../protocol/security.ts';
import { change } from '../../api/resources.ts';
import type { FieldReader } from '../../forms/Form.tsx';
import { FormDialog } from '../../forms/FormDialog.tsx';
import { Field } from '../../ui/Field.tsx';
import { Secret } from '../SecretDialog.tsx';
import styles from './Enrolment.module.css';

interface EnrolmentProps {
  enrolment: TotpEnrolment;
  onConfirmed(codes: RecoveryCodes): void;
  onClose(): void;
}

export function Enrolment({ enrolment, onConfirmed, onClose }: EnrolmentProps): ReactElement {
  async function confirm(field: FieldReader): Promise<void> {
    onConfirmed(await change('POST /users/me/totp/confirm', { body: { code: field('code').replace(/\s/g, '') } }));
  }

  return (
    <FormDialog
      title="Add Subrosa to your authenticator"
      description="Scan the QR code with your authenticator app, or give it the key below."
      submitLabel="Turn on"
      action={confirm}
      onClose={onClose}
    >
      <QRCodeSVG className={styles.code} value={enrolment.uri} size={196} marginSize={4} title="QR code of the key" />
      <Secret>{enrolment.secret}</Secret>
      <Field
        label="Code"
        name="code"
        inputMode="numeric"
        autoComplete="one-time-code"
        hint="The six digits that the app now shows."
      />
    </FormDialog>
  );
}
