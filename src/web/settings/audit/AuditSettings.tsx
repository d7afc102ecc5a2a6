import { keepPreviousData, useInfiniteQuery } from '@tanstack/react-query';
import { type ReactElement, useState } from 'react';
import type { AuditEvent } from '../../../protocol/audit.ts';
import { request } from '../../api/session.ts';
import { formatMoment } from '../../ui/format.ts';
import { MoreButton } from '../../ui/MoreButton.tsx';
import { Loaded, NoRows, Section } from '../../ui/Section.tsx';
import { AuditFilters, type AuditQuery } from './AuditFilters.tsx';
import styles from './AuditSettings.module.css';
import { ACTION_NAMES } from './action-names.ts';

function EventRow({ event: { at, action, actor, target, address, detail } }: { event: AuditEvent }): ReactElement {
  return (
    <li className={styles.event}>
      <div>
        <strong>{ACTION_NAMES[action]}</strong>
        <p>
          <bdi>{actor ?? (address === null ? 'From a shell' : 'Not signed in')}</bdi>
          {target !== null && target !== actor && (
            <>
              {' '}
              → <bdi>{target}</bdi>
            </>
          )}
          {detail && (
            <>
              {' '}
              · <bdi>{detail}</bdi>
            </>
          )}
        </p>
      </div>
      <p className={styles.origin}>
        <time dateTime={at} title={at}>
          {formatMoment(at)}
        </time>
        <span>{address}</span>
      </p>
    </li>
  );
}

export function AuditSettings(): ReactElement {
  const [filters, setFilters] = useState<AuditQuery>({});
  const trail = useInfiniteQuery({
    queryKey: ['audit', filters],
    queryFn: ({ pageParam }) => request('GET /audit', { query: { ...filters, cursor: pageParam || undefined } }),
    initialPageParam: 0,
    getNextPageParam: (page) => page.next_cursor,
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  return (
    <>
      <Section
        title="Audit trail"
        description="Who did what, when and from where. It holds nothing that was said in a meeting."
      >
        <AuditFilters onChange={setFilters} />
        <Loaded query={trail} subject="the audit trail">
          {({ pages }) => {
            const events = pages.flatMap((page) => page.items);
            if (events.length === 0) return <NoRows>No event matches these filters.</NoRows>;
            return (
              <ul aria-label="Events" aria-busy={trail.isPlaceholderData}>
                {events.map((event) => (
                  <EventRow key={event.id} event={event} />
                ))}
              </ul>
            );
          }}
        </Loaded>
      </Section>
      <div className={styles.more}>
        <MoreButton query={trail} label="Show older events" />
      </div>
    </>
  );
}
