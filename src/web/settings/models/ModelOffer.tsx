import { type ReactElement, useState } from 'react';
import { RECOMMENDED_MODELS } from '../../../protocol/model-names.ts';
import type { Model } from '../../../protocol/models.ts';
import { isAdmin } from '../../../protocol/roles.ts';
import { useModels, useTranscriptionStatus } from '../../api/models.ts';
import { session } from '../../api/session.ts';
import { useStore } from '../../store.ts';
import { LinkButton } from '../../ui/Button.tsx';
import { Section } from '../Section.tsx';
import { ModelRow } from './ModelRow.tsx';

function Offer(): ReactElement | null {
  const list = useModels().data;
  const status = useTranscriptionStatus();
  const isBuiltIn: Record<Model['kind'], boolean | undefined> = {
    recogniser: status?.is_built_in,
    voice: list?.items.some(({ kind, state, is_active }) => kind === 'voice' && state === 'built-in' && is_active),
  };
  // Once shown a model stays, so that the admin sees it come into use.
  const [shown, setShown] = useState<string[]>([]);
  const offered =
    list?.items.filter(({ id, kind }) => shown.includes(id) || (RECOMMENDED_MODELS.includes(id) && isBuiltIn[kind])) ??
    [];
  if (offered.length > shown.length) setShown(offered.map(({ id }) => id));
  if (!list || offered.length === 0) return null;
  return (
    <Section
      title="Get better transcripts"
      description="Larger models make far fewer mistakes, and run on this server too."
      actions={<LinkButton to="/settings/models">All models</LinkButton>}
    >
      {offered.map((model) => (
        <ModelRow key={model.id} model={model} list={list} />
      ))}
    </Section>
  );
}

/** The last step of set-up, for an admin whose server still has a built-in model. */
export function ModelOffer(): ReactElement | null {
  const current = useStore(session);
  return 'user' in current && isAdmin(current.user) ? <Offer /> : null;
}
