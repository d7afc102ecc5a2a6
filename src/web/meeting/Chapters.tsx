import { ChevronRight } from 'lucide-react';
import type { ReactElement } from 'react';
import { formatClock } from '../../formats/clock.ts';
import styles from './Chapters.module.css';
import { chapterAt } from './segments.ts';
import type { MeetingView } from './useMeetingView.ts';

export function Chapters({ view: { chapters, current, player } }: { view: MeetingView }): ReactElement | null {
  if (chapters.length === 0) return null;
  const reached = current && chapterAt(chapters, player.time);
  return (
    <details className={styles.chapters} open>
      <summary>
        Chapters <ChevronRight aria-hidden />
      </summary>
      <ol aria-label="Chapters">
        {chapters.map((chapter) => (
          <li key={chapter.start}>
            <button
              type="button"
              aria-current={chapter === reached || undefined}
              onClick={() => player.seek(chapter.start)}
            >
              <span>{formatClock(chapter.start)}</span> <bdi>{chapter.title}</bdi>
            </button>
          </li>
        ))}
      </ol>
    </details>
  );
}
