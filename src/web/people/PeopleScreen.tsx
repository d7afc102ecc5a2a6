import { Users } from 'lucide-react';
import type { ReactElement } from 'react';
import { Link } from 'react-router';
import type { Person } from '../../protocol/people.ts';
import { useResource } from '../api/resources.ts';
import { EmptyState, LoadError } from '../ui/EmptyState.tsx';
import { joinFacts } from '../ui/format.ts';
import { Page } from '../ui/Page.tsx';
import { Skeleton } from '../ui/Skeleton.tsx';
import styles from './People.module.css';
import { personFacts } from './person-facts.ts';
import { RELEARNING_FACTS, useRelearningProgress } from './voice-state.ts';

function PersonRow({ person }: { person: Person }): ReactElement {
  const [initial = ''] = person.name;
  return (
    <li>
      <Link to={`/people/${person.id}`} className={styles.row}>
        <span className={styles.avatar} aria-hidden>
          {initial.toLocaleUpperCase()}
        </span>
        <div>
          <bdi className={`${styles.title} one-line`}>{person.name}</bdi>
          <p className={styles.facts}>
            {joinFacts(
              personFacts(person),
              person.voice === 'known' && 'voice known',
              person.relearning !== null && RELEARNING_FACTS[person.relearning],
            )}
          </p>
        </div>
      </Link>
    </li>
  );
}

function People(): ReactElement {
  const people = useResource('GET /people');
  useRelearningProgress(people.data?.items);
  if (people.isPending) return <Skeleton label="Loading people" />;
  if (!people.data) return <LoadError title="People could not be loaded" query={people} />;
  if (people.data.items.length === 0) {
    return (
      <EmptyState icon={Users} title="Nobody has a name yet">
        Name a speaker in a meeting, and later meetings suggest that name when they hear the voice.
      </EmptyState>
    );
  }
  return (
    <ul>
      {people.data.items.map((person) => (
        <PersonRow key={person.id} person={person} />
      ))}
    </ul>
  );
}

export function PeopleScreen(): ReactElement {
  return (
    <Page title="People" subtitle="The voices that you have named are used for your meetings alone.">
      <People />
    </Page>
  );
}
