import type { ReactElement } from 'react';
import { Link, useSearchParams } from 'react-router';
import type { TagList } from '../../protocol/organising.ts';
import type { ListFilter } from '../api/recordings.ts';
import { useResource } from '../api/resources.ts';
import styles from './Filters.module.css';

const SCOPES: [ListFilter['scope'], string][] = [
  ['all', 'All'],
  ['own', 'Mine'],
  ['shared', 'Shared with me'],
  ['bin', 'Bin'],
];

export function useListFilter(): ListFilter {
  const [parameters] = useSearchParams();
  const scope = SCOPES.find(([name]) => name === parameters.get('scope'))?.[0] ?? 'all';
  return { scope, tag: scope === 'bin' ? '' : (parameters.get('tag') ?? '') };
}

function parametersOf({ scope, tag }: ListFilter): URLSearchParams {
  return new URLSearchParams({ ...(scope !== 'all' && { scope }), ...(tag && scope !== 'bin' && { tag }) });
}

export function Filters({ filter }: { filter: ListFilter }): ReactElement {
  const [, setParameters] = useSearchParams();
  const known = useResource<TagList>('/tags').data?.items.map(({ tag }) => tag) ?? [];
  const tags = [...new Set([...known, filter.tag])].filter(Boolean);
  return (
    <div className={styles.filters}>
      {SCOPES.map(([scope, label]) => (
        <Link
          key={scope}
          to={`/?${parametersOf({ ...filter, scope })}`}
          aria-current={scope === filter.scope && 'page'}
        >
          {label}
        </Link>
      ))}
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
