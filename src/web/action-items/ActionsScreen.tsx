import { ListChecks } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { Link } from 'react-router';
import type { ActionFilter, ActionList } from '../../protocol/notes.ts';
import { useActions } from '../api/notes.ts';
import { groupRuns } from '../lib/group-runs.ts';
import { Line } from '../notes/Line.tsx';
import { LineDialog } from '../notes/LineDialog.tsx';
import lineStyles from '../notes/Lines.module.css';
import { EmptyState, LoadError } from '../ui/EmptyState.tsx';
import { type Choice, SelectField } from '../ui/Field.tsx';
import { formatDay } from '../ui/format.ts';
import { MoreButton } from '../ui/MoreButton.tsx';
import { Page } from '../ui/Page.tsx';
import { Skeleton } from '../ui/Skeleton.tsx';
import styles from './Actions.module.css';

type Action = ActionList['items'][number];

const STATES: Choice[] = [
  ['open', 'Open'],
  ['done', 'Done'],
];

function ByMeeting({ actions, edit }: { actions: Action[]; edit(action: Action): void }): ReactElement[] {
  return groupRuns(actions, ({ recording_id }) => recording_id).map((run) => {
    const [{ recording_id, title, held_at, can_edit }] = run;
    return (
      <section key={recording_id} className={styles.meeting}>
        <div className={lineStyles.heading}>
          <h2>
            <Link to={`/meetings/${recording_id}`} dir="auto">
              {title}
            </Link>
          </h2>
          <p>{formatDay(held_at)}</p>
        </div>
        <ul>
          {run.map((line) => (
            <Line
              key={line.id}
              recordingId={recording_id}
              line={line}
              onEdit={can_edit ? () => edit(line) : undefined}
            />
          ))}
        </ul>
      </section>
    );
  });
}

export function ActionsScreen(): ReactElement {
  const [state, setState] = useState<ActionFilter['state']>('open');
  const [owner, setOwner] = useState('');
  const [editing, setEditing] = useState<Action | null>(null);
  const query = useActions(state);
  const all = query.data?.pages.flatMap(({ items }) => items) ?? [];
  const owners = [...new Set([owner, ...all.map((action) => action.owner ?? '')])].filter(Boolean).sort();
  const shown = all.filter((action) => !owner || action.owner === owner);

  return (
    <Page title="Actions" subtitle="Who owes what, from all your meetings.">
      <div className={styles.filters}>
        <SelectField
          label="Show"
          choices={STATES}
          value={state}
          onChange={({ target }) => setState(target.value === 'done' ? 'done' : 'open')}
        />
        <SelectField
          label="Owed by"
          choices={[['', 'Anyone'], ...owners.map((name): Choice => [name, name])]}
          value={owner}
          onChange={({ target }) => setOwner(target.value)}
        />
      </div>
      {query.isPending && <Skeleton label="Loading the action items" />}
      {query.isLoadingError && <LoadError title="The action items could not be loaded" query={query} />}
      {query.data && shown.length === 0 && !query.hasNextPage && (
        <EmptyState icon={ListChecks} title={state === 'open' ? 'Nothing is open' : 'Nothing is ticked off yet'}>
          Action items from your meetings’ notes gather here, each with the moment it was said.
        </EmptyState>
      )}
      <ByMeeting actions={shown} edit={setEditing} />
      <MoreButton query={query} label="Show older meetings" />
      {editing && (
        <LineDialog
          recordingId={editing.recording_id}
          kind="action"
          line={all.find(({ id }) => id === editing.id)}
          onClose={() => setEditing(null)}
        />
      )}
    </Page>
  );
}
