import { type ReactElement, useState } from 'react';
import { change, useResource } from '../../api/resources.ts';
import { Button } from '../../ui/Button.tsx';
import { ConfirmDialog } from '../../ui/ConfirmDialog.tsx';
import { joinFacts } from '../../ui/format.ts';
import { Loaded, Section, Setting } from '../../ui/Section.tsx';
import { EndpointDialog, type EndpointWording } from './EndpointDialog.tsx';

/** Sets up, changes and turns off one OpenAI-compatible service. */
export function EndpointSection({ description, ...wording }: EndpointWording & { description: string }): ReactElement {
  const state = useResource(`GET /endpoints/${wording.kind}`);
  const [dialog, setDialog] = useState<'edit' | 'remove' | null>(null);
  const close = (): void => setDialog(null);
  return (
    <Section title={wording.title} description={description}>
      <Loaded query={state} subject="the service">
        {({ endpoint }) =>
          endpoint ? (
            <Setting
              name={endpoint.model}
              badge="In use"
              description={joinFacts(endpoint.url, endpoint.has_key ? 'API key stored' : 'No API key')}
            >
              <Button variant="quiet" onClick={() => setDialog('remove')}>
                Turn off
              </Button>
              <Button onClick={() => setDialog('edit')}>Test or change</Button>
            </Setting>
          ) : (
            <Setting name="Off" description="Nothing is sent anywhere.">
              <Button onClick={() => setDialog('edit')}>Set up</Button>
            </Setting>
          )
        }
      </Loaded>
      {dialog === 'edit' && <EndpointDialog {...wording} stored={state.data?.endpoint ?? null} onClose={close} />}
      {dialog === 'remove' && (
        <ConfirmDialog
          title="Turn the service off?"
          confirmLabel="Turn off"
          action={() => change(`DELETE /endpoints/${wording.kind}`)}
          onClose={close}
        >
          Nothing more is sent to it, and its API key is forgotten. Work that it is doing now fails, and can be retried.
        </ConfirmDialog>
      )}
    </Section>
  );
}
