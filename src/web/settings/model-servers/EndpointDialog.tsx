import { useMutation } from '@tanstack/react-query';
import { type ChangeEvent, type ReactElement, useState } from 'react';
import type { EndpointInput, EndpointKind, EndpointState, FoundServer } from '../../../protocol/endpoints.ts';
import { request } from '../../api/session.ts';
import { FormDialog } from '../../forms/FormDialog.tsx';
import { Button } from '../../ui/Button.tsx';
import { Field } from '../../ui/Field.tsx';
import { ErrorNotice, Notice } from '../../ui/Notice.tsx';
import styles from './EndpointDialog.module.css';
import { ModelField } from './ModelField.tsx';
import { ServerFinder } from './ServerFinder.tsx';
import { useTrial } from './useTrial.ts';
import { Waiting } from './Waiting.tsx';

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

function crossesNetworkInClear(url: string): boolean {
  return /^\s*http:\/\//i.test(url) && !/^\s*http:\/\/(localhost|127\.0\.0\.1|\[::1\])(:\d*)?(\/|$)/i.test(url);
}

export function EndpointDialog(props: EndpointDialogProps): ReactElement {
  const { kind, title, consequence, modelExample, stored, onClose } = props;
  const [typed, setTyped] = useState({ url: stored?.url ?? '', model: stored?.model ?? '', api_key: '' });
  const keepsKey = stored?.has_key === true && stored.url === typed.url.trim().replace(/\/+$/, '');
  const input: EndpointInput = { ...typed, api_key: keepsKey && !typed.api_key.trim() ? undefined : typed.api_key };
  const [listed, setListed] = useState<string[] | null>(null);
  const trial = useTrial();
  // With no time in the cache, the key goes when the dialog does.
  const test = useMutation({ mutationFn: () => trial.run(`POST /endpoints/${kind}/test`, input), gcTime: 0 });
  const listing = useMutation({
    mutationFn: () => request('POST /endpoints/chat/models', { body: { url: input.url, api_key: input.api_key } }),
    gcTime: 0,
  });

  /** What was asked of the service as it was typed before no longer counts. */
  function update(fields: Partial<typeof typed>): void {
    setTyped((before) => ({ ...before, ...fields }));
    trial.stop();
    test.reset();
    listing.reset();
  }
  function edit({ target }: ChangeEvent<HTMLInputElement>): void {
    update({ [target.name]: target.value });
    if (target.name === 'url') setListed(null);
  }
  function offer(models: string[]): void {
    setListed(models);
    if (models[0] && !models.includes(typed.model)) update({ model: models[0] });
  }
  function chooseServer({ url, models }: FoundServer): void {
    update({ url, api_key: '' });
    offer(models);
  }
  function chooseModel(model: string): void {
    update({ model });
    if (!model) setListed(null);
  }
  function listModels(form: HTMLFormElement | null): void {
    if (!form?.querySelector<HTMLInputElement>('[name=url]')?.reportValidity()) return;
    listing.mutate(undefined, { onSuccess: ({ models }) => offer(models) });
  }
  async function save(): Promise<void> {
    test.reset();
    if (await trial.run(`PUT /endpoints/${kind}`, input)) onClose();
  }

  return (
    <FormDialog title={title} description={consequence} submitLabel="Test and use" action={save} onClose={onClose}>
      {kind === 'chat' && <ServerFinder url={typed.url} onChoose={chooseServer} />}
      <Field
        label="Address"
        name="url"
        type="url"
        placeholder="https://gpu.example.org/v1"
        hint="The base address, or the full one from the service’s page."
        value={typed.url}
        onChange={edit}
      />
      {crossesNetworkInClear(typed.url) && (
        <Notice tone="warning">
          With http://, nothing is encrypted on the way. Use it only on a network you trust.
        </Notice>
      )}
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
      <ModelField value={typed.model} example={modelExample} listed={listed} onChange={chooseModel} />
      <div className={styles.trial}>
        <div className={styles.buttons}>
          {kind === 'chat' && (
            <Button busy={listing.isPending} onClick={({ currentTarget }) => listModels(currentTarget.form)}>
              List models
            </Button>
          )}
          <Button
            busy={test.isPending}
            onClick={({ currentTarget }) => currentTarget.form?.reportValidity() && test.mutate()}
          >
            Test
          </Button>
        </div>
        {trial.isRunning && <Waiting kind={kind} onStop={trial.stop} />}
        {test.data && <p role="status">It works. From the sample, it made: “{test.data.answer}”</p>}
        <ErrorNotice error={listing.error ?? test.error} />
      </div>
    </FormDialog>
  );
}
