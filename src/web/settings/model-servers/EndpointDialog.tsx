import { useMutation } from '@tanstack/react-query';
import { type ChangeEvent, type ReactElement, useState } from 'react';
import type { EndpointInput, EndpointKind, EndpointState } from '../../../protocol/endpoints.ts';
import { change } from '../../api/resources.ts';
import { FormDialog } from '../../forms/FormDialog.tsx';
import { Button } from '../../ui/Button.tsx';
import { Field } from '../../ui/Field.tsx';
import { ErrorNotice, Notice } from '../../ui/Notice.tsx';
import styles from './EndpointDialog.module.css';

export interface EndpointWording {
  kind: EndpointKind;
  title: string;
  /** What leaves the server once the service is in use. */
  consequence: string;
  modelExample: string;
}

interface EndpointDialogProps extends EndpointWording {
  stored: EndpointState['endpoint'];
  onClose(): void;
}

function keyHint(stored: EndpointState['endpoint'], keepsKey: boolean): string {
  if (keepsKey) return 'Leave it empty to keep the stored key.';
  if (stored?.has_key) return 'The stored key is not sent to a new address. Enter it again if it is needed.';
  return 'If the service needs one. It is stored encrypted, and never shown again.';
}

export function EndpointDialog(props: EndpointDialogProps): ReactElement {
  const { kind, title, consequence, modelExample, stored, onClose } = props;
  const [typed, setTyped] = useState({ url: stored?.url ?? '', model: stored?.model ?? '', api_key: '' });
  const keepsKey = stored?.has_key === true && stored.url === typed.url.trim().replace(/\/+$/, '');
  const input: EndpointInput = { ...typed, api_key: keepsKey && !typed.api_key.trim() ? undefined : typed.api_key };
  // With no time in the cache, the key goes when the dialog does.
  const test = useMutation({
    mutationFn: () => change(`POST /endpoints/${kind}/test`, { body: input }),
    gcTime: 0,
  });

  function edit({ target }: ChangeEvent<HTMLInputElement>): void {
    setTyped({ ...typed, [target.name]: target.value });
    test.reset();
  }
  async function save(): Promise<void> {
    test.reset();
    await change(`PUT /endpoints/${kind}`, { body: input });
    onClose();
  }

  return (
    <FormDialog title={title} description={consequence} submitLabel="Test and use" action={save} onClose={onClose}>
      <Field
        label="Address"
        name="url"
        type="url"
        placeholder="https://gpu.example.org/v1"
        hint="The base address, or the full one from the service’s page."
        value={typed.url}
        onChange={edit}
      />
      {/^\s*http:\/\//i.test(typed.url) && (
        <Notice tone="warning">
          With http://, nothing is encrypted on the way. Use it only on a network you trust.
        </Notice>
      )}
      <Field label="Model" name="model" placeholder={modelExample} value={typed.model} onChange={edit} />
      <Field
        label="API key"
        name="api_key"
        type="password"
        autoComplete="one-time-code"
        required={false}
        hint={keyHint(stored, keepsKey)}
        value={typed.api_key}
        onChange={edit}
      />
      <div className={styles.trial}>
        <Button
          busy={test.isPending}
          onClick={({ currentTarget }) => currentTarget.form?.reportValidity() && test.mutate()}
        >
          Test
        </Button>
        {test.data && <p role="status">It works. From the sample, it made: “{test.data.answer}”</p>}
        <ErrorNotice error={test.error} />
      </div>
    </FormDialog>
  );
}
