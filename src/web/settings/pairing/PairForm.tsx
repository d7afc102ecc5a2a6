import { type ReactElement, useState } from 'react';
import { completePairing, NoLocalAnswer } from '../../companion-client/local-api.ts';
import { refreshPairings, rememberPairing } from '../../companion-client/pairings.ts';
import { type FieldReader, Form } from '../../forms/Form.tsx';
import { Field } from '../../ui/Field.tsx';
import { toast } from '../../ui/Toast.tsx';
import styles from './Pairing.module.css';

const USUAL_PORT = 12345;
const CODE_LENGTH = 8;
const NO_ANSWER =
  'No Companion answered. Check that it is running on this computer with a code under five minutes old, and see “Your browser” below.';

function explainSilence(error: unknown): never {
  throw error instanceof NoLocalAnswer ? new Error(NO_ANSWER) : error;
}

export function PairForm({ userId }: { userId: string }): ReactElement {
  const [code, setCode] = useState('');

  async function pair(field: FieldReader): Promise<void> {
    const plainCode = code.replace(/[\s\p{Dash}]/gu, '').toUpperCase();
    // A slip of the finger should not use up one of the five tries.
    if (plainCode.length !== CODE_LENGTH) throw new Error(`A pairing code has ${CODE_LENGTH} letters and digits.`);
    const { pairing_id } = await completePairing(Number(field('port')) || USUAL_PORT, plainCode).catch(explainSilence);
    rememberPairing(userId, pairing_id);
    await refreshPairings();
    setCode('');
    toast('This computer is paired. Record now offers the Companion.');
  }

  return (
    <div className={styles.form}>
      <Form submitLabel="Pair" action={pair}>
        <Field
          label="Pairing code"
          hint="Case, spaces and the dash do not matter."
          autoComplete="off"
          autoCapitalize="characters"
          value={code}
          onChange={({ target }) => setCode(target.value)}
        />
        <details>
          <summary>Use another port</summary>
          <Field
            label="Port"
            name="port"
            type="number"
            required={false}
            min={1}
            max={65_535}
            placeholder={String(USUAL_PORT)}
          />
        </details>
      </Form>
    </div>
  );
}
