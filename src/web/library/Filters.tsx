import type { ReactElement } from 'react';
import { Link, useSearchParams } from 'react-router';
import type { ListFilter } from '../api/recordings.ts';
import { useResource } from '../api/resources.ts';
import { FolderButton } from '../uploads/ImportButton.tsx';
import styles from './Filters.module.css';

const VIEWS: (Omit<ListFilter, 'tag'> & { label: string })[] = [
  { scope: 'all', order: 'held', label: 'All' },
  { scope: 'own', order: 'held', label: 'Mine' },
  { scope: 'shared', order: 'held', label: 'Shared with me' },
  { scope: 'own', order: 'added', label: 'Recently added' },
  { scope: 'bin', order: 'held', label: 'Bin' },
];

export const RECENTLY_ADDED = '/?scope=own&order=added';

export function useListFilter(): ListFilter {
  const [parameters] = useSearchParams();
  const scope = VIEWS.find((view) => view.scope === parameters.get('scope'))?.scope ?? 'all';
  const order = parameters.get('order') === 'added' ? 'added' : 'held';
  return { scope, order, tag: scope === 'bin' ? '' : (parameters.get('tag') ?? '') };
}

function parametersOf({ scope, order, tag }: ListFilter): URLSearchParams {
  return new URLSearchParams({
    ...(scope !== 'all' && { scope }),
    ...(order !== 'held' && { order }),
    ...(tag && scope !== 'bin' && { tag }),
  });
}

export function Filters({ filter }: { filter: ListFilter }): ReactElement {
  const [, setParameters] = useSearchParams();
  const known = useResource('GET /tags').data?.items.map(({ tag }) => tag) ?? [];
  const tags = [...new Set([...known, filter.tag])].filter(Boolean);
  return (
    <div className={styles.filters}>
      {VIEWS.map(({ scope, order, label }) => (
        <Link
          key={label}
          to={`/?${parametersOf({ ...filter, scope, order })}`}
          aria-current={scope === filter.scope && order === filter.order && 'page'}
        >
          {label}
        </Link>
      ))}
      <span className={styles.gap} />
      <FolderButton />
      {tags.length > 0 && filter.scope !== 'bin' && (
        <select
          aria-label="Tag"
          value={filter.tag}
          onChange={(event) => setParameters(parametersOf({ ...filter, tag: event.target.value }))}
        >
          <option value="">Any tag</option>
          {tags.map((tag) => (
            <option key={tag} value={tag}>
              {tag}
            </option>
          ))}
        </select>
      )}
    </div>
  );
}
