import { useMutation } from '@tanstack/react-query';
import { Search } from 'lucide-react';
import type { ReactElement } from 'react';
import { USUAL_CHAT_PORTS } from '../../../protocol/chat-services.ts';
import type { FoundServer } from '../../../protocol/endpoints.ts';
import { request } from '../../api/session.ts';
import { Button } from '../../ui/Button.tsx';
import { formatCount, joinFacts } from '../../ui/format.ts';
import { ErrorNotice } from '../../ui/Notice.tsx';
import styles from './EndpointDialog.module.css';

interface ServerFinderProps {
  /** The address in the form. */
  url: string;
  onChoose(server: FoundServer): void;
}

function FoundRow({ server, url, onChoose }: ServerFinderProps & { server: FoundServer }): ReactElement {
  const name = server.name ?? 'A model server';
  const hasModels = server.models.length > 0;
  const count = hasModels ? formatCount(server.models.length, 'model') : 'No chat model yet. Download one in it first.';
  return (
    <li className={styles.row}>
      <p>
        <strong>{name}</strong>
        <small>{joinFacts(new URL(server.url).host, count)}</small>
      </p>
      {server.url === url && <small>Chosen</small>}
      {server.url !== url && hasModels && (
        <Button onClick={() => onChoose(server)}>
          Choose<span className="visually-hidden"> {name}</span>
        </Button>
      )}
    </li>
  );
}

/** Looks only when asked. The first server that has a model is chosen at once. */
export function ServerFinder({ url, onChoose }: ServerFinderProps): ReactElement {
  const search = useMutation({
    mutationFn: () => request('POST /endpoints/chat/find', { body: { ports: USUAL_CHAT_PORTS } }),
    onSuccess({ items }) {
      const usable = items.find(({ models }) => models.length > 0);
      if (usable) onChoose(usable);
    },
  });
  const found = search.data?.items;
  return (
    <div className={styles.trial}>
      <Button icon={Search} busy={search.isPending} onClick={() => search.mutate()}>
        Find Ollama, LM Studio or llama.cpp
      </Button>
      <div role="status" className={styles.found}>
        {found?.length === 0 && (
          <p>None answered on the machine that Subrosa runs on. Start one and look again, or type its address.</p>
        )}
        {found && found.length > 0 && (
          <ul>
            {found.map((server) => (
              <FoundRow key={server.url} server={server} url={url} onChoose={onChoose} />
            ))}
          </ul>
        )}
      </div>
      <ErrorNotice error={search.error} />
    </div>
  );
}
