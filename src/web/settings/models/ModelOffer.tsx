import { type ReactElement, useState } from 'react';
import { RECOMMENDED_MODEL } from '../../../protocol/model-names.ts';
import { isAdmin } from '../../../protocol/roles.ts';
import { useModels, useTranscriptionStatus } from '../../api/models.ts';
import { session } from '../../api/session.ts';
import { useStore } from '../../store.ts';
import { LinkButton } from '../../ui/Button.tsx';
import { Section } from '../Section.tsx';
import { ModelRow } from './ModelRow.tsx';

function Offer(): ReactElement | null {
  const list = useModels().data;
  const model = list?.items.find(({ id }) => id === RECOMMENDED_MODEL);
  if (!list || !model) return null;
  return (
    <Section
      title="Get better transcripts"
      description="A larger model makes far fewer mistakes, and runs on this server too."
      actions={<LinkButton to="/settings/models">All models</LinkButton>}
    >
      <ModelRow model={model} list={list} />
    </Section>
  );
}

/** The last step of set-up, for an admin whose server still has the built-in model. */
export function ModelOffer(): ReactElement | null {
  const current = useStore(session);
  const isBuiltIn = useTranscriptionStatus()?.is_built_in;
  // Once shown it stays, so that the admin sees the model come into use.
  const [isDue, setDue] = useState(false);
  if (isBuiltIn && !isDue) setDue(true);
  return isDue && 'user' in current && isAdmin(current.user) ? <Offer /> : null;
}
