import type { ReactElement } from 'react';
import { Link, useParams } from 'react-router';
import { hasCode } from '../api/errors.ts';
import { useResource } from '../api/resources.ts';
import { LoadError } from '../ui/EmptyState.tsx';
import { formatDay, formatDuration, joinFacts } from '../ui/format.ts';
import { NotFound } from '../ui/NotFound.tsx';
import { Notice } from '../ui/Notice.tsx';
import { Page } from '../ui/Page.tsx';
import { Skeleton } from '../ui/Skeleton.tsx';
import styles from './People.module.css';
import { PersonActions } from './PersonActions.tsx';
import { personFacts } from './person-facts.ts';
import { describeVoice, RELEARNING_FACTS, useRelearningProgress } from './voice-state.ts';

export function PersonScreen(): ReactElement {
  const { id = '' } = useParams();
  const query = useResource('GET /people/{id}', { params: { id } });
  const person = query.data;
  useRelearningProgress(person?.meetings);
  if (hasCode(query.error, 'not_found') || hasCode(query.error, 'invalid_request')) {
    return <NotFound title="Person not found">They may have been merged with someone else.</NotFound>;
  }
  if (!person) {
    return (
      <Page title="People">
        {query.error ? (
          <LoadError title="This person could not be loaded" query={query} />
        ) : (
          <Skeleton label="Loading" />
        )}
      </Page>
    );
  }
  return (
    <Page key={id} title={person.name} subtitle={personFacts(person)}>
      <section className={styles.voice} aria-label="Voice">
        {person.relearning && person.relearning !== 'under_way' ? (
          <Notice tone="warning">{describeVoice(person)}</Notice>
        ) : (
          <p>{describeVoice(person)}</p>
        )}
        <PersonActions person={person} />
      </section>
      <ul aria-label="Meetings">
        {person.meetings.map(({ recording_id, title, held_at, talk_seconds, is_suggested, relearning }) => (
          <li key={recording_id}>
            <Link to={`/meetings/${recording_id}`} className={styles.row}>
              <div>
                <bdi className={`${styles.title} one-line`}>{title}</bdi>
                <p className={styles.facts}>
                  {joinFacts(
                    formatDay(held_at),
                    `spoke for ${formatDuration(talk_seconds)}`,
                    is_suggested && 'recognised by voice, not confirmed',
                    relearning !== null && RELEARNING_FACTS[relearning],
                  )}
                </p>
              </div>
            </Link>
          </li>
        ))}
      </ul>
    </Page>
  );
}
