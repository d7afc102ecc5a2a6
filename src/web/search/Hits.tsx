import type { ReactElement } from 'react';
import { Link } from 'react-router';
import { formatClock } from '../../formats/clock.ts';
import { directionOf } from '../../formats/direction.ts';
import type { SearchHit } from '../../protocol/search.ts';
import type { Run } from '../lib/group-runs.ts';
import { formatDay } from '../ui/format.ts';
import { speakerColour } from '../ui/speaker-colour.ts';
import { Highlighted } from './Highlighted.tsx';
import styles from './Hits.module.css';
import { cutToMatch } from './snippet.ts';

const SNIPPET_LEAD = 70;
const SNIPPET_LENGTH = 200;

function byMeeting(hits: SearchHit[]): Run<SearchHit>[] {
  const groups = new Map<string, Run<SearchHit>>();
  for (const hit of hits) {
    const group = groups.get(hit.recording_id);
    groups.set(hit.recording_id, group ? [...group, hit] : [hit]);
  }
  return [...groups.values()];
}

function MeetingHits({ hits }: { hits: Run<SearchHit> }): ReactElement {
  const [{ recording_id, title, held_at }] = hits;
  const titleHit = hits.find(({ speaker }) => speaker === null);
  return (
    <section className={styles.meeting}>
      <Link to={`/meetings/${recording_id}`} className={styles.heading}>
        <h2>
          <bdi className="one-line">{titleHit ? <Highlighted {...titleHit} /> : title}</bdi>
        </h2>
        <span>{formatDay(held_at)}</span>
      </Link>
      {hits
        .filter((hit) => hit !== titleHit)
        .map((hit) => (
          <Link
            key={hit.segment_id}
            to={`/meetings/${recording_id}?t=${hit.start}`}
            className={styles.hit}
            dir={directionOf(hit.text)}
          >
            <span className={styles.who} data-colour={speakerColour(hit.speaker_id ?? 0)}>
              <bdi className="one-line">{hit.speaker}</bdi>
              <span>{formatClock(hit.start)}</span>
            </span>
            <p>
              <Highlighted {...cutToMatch(hit, SNIPPET_LEAD, SNIPPET_LENGTH)} />
            </p>
          </Link>
        ))}
    </section>
  );
}

export function Hits({ hits }: { hits: SearchHit[] }): ReactElement[] {
  return byMeeting(hits).map((group) => <MeetingHits key={group[0].recording_id} hits={group} />);
}
