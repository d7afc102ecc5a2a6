import { memo, type PointerEvent, type ReactElement, useMemo, useState } from 'react';
import { formatClock } from '../../../formats/clock.ts';
import type { Chapter } from '../../../protocol/note-lines.ts';
import type { OverlapSpan, Segment, Speaker } from '../../../protocol/transcripts.ts';
import { groupRuns } from '../../lib/group-runs.ts';
import { joinFacts } from '../../ui/format.ts';
import { speakerColour } from '../../ui/speaker-colour.ts';
import { chapterAt, spansAt, speakerName } from '../segments.ts';
import { COLUMNS, speakersByColumn } from './lanes.ts';
import styles from './Timeline.module.css';
import type { Player } from './usePlayer.ts';

export interface TimelineProps {
  player: Player;
  segments: Segment[];
  overlaps: OverlapSpan[];
  speakers: Speaker[];
  chapters: Chapter[];
}

/** Where two people talk at once, they share the height. */
const Turns = memo(function Turns({ spans, duration }: { spans: OverlapSpan[]; duration: number }): ReactElement {
  const columns = speakersByColumn(spans, duration).map((speakerIds, column) => ({ column, speakerIds }));
  const runs = groupRuns(columns, ({ speakerIds }) => speakerIds.join());
  return (
    <svg className={styles.turns} viewBox={`0 0 ${COLUMNS} 1`} preserveAspectRatio="none" aria-hidden="true">
      {runs.flatMap(({ 0: { column, speakerIds }, length }) =>
        speakerIds.map((speakerId, lane) => (
          <rect
            key={`${column} ${speakerId}`}
            x={column}
            y={lane / speakerIds.length}
            width={length}
            height={1 / speakerIds.length}
            data-colour={speakerColour(speakerId)}
          />
        )),
      )}
    </svg>
  );
});

export function Timeline({ player, segments, overlaps, speakers, chapters }: TimelineProps): ReactElement {
  const spans = useMemo(() => [...segments, ...overlaps], [segments, overlaps]);
  const { time, duration } = player;
  const [pointed, setPointed] = useState<number | null>(null);
  const position = (seconds: number): string => `${duration > 0 ? (100 * seconds) / duration : 0}%`;

  function describe(seconds: number): string {
    const names = new Set(spansAt(spans, seconds).map((span) => speakerName(speakers, span)));
    return joinFacts(formatClock(seconds), [...names].join(' and '), chapterAt(chapters, seconds)?.title);
  }

  function onPointerMove({ currentTarget, clientX }: PointerEvent): void {
    const { left, width } = currentTarget.getBoundingClientRect();
    setPointed(Math.min(1, Math.max(0, (clientX - left) / width)) * duration);
  }

  return (
    <div className={styles.timeline}>
      <Turns spans={spans} duration={duration} />
      <div className={styles.ahead} style={{ left: position(time) }} />
      {chapters.slice(1).map(({ start }) => (
        <div key={start} className={styles.chapter} style={{ left: position(start) }} />
      ))}
      {pointed !== null && (
        <span className={styles.tip} style={{ left: position(pointed), translate: `-${position(pointed)}` }}>
          {describe(pointed)}
        </span>
      )}
      <input
        type="range"
        aria-label="Position"
        aria-valuetext={describe(time)}
        max={duration}
        step="any"
        value={time}
        onChange={(event) => player.seek(event.target.valueAsNumber)}
        onPointerMove={onPointerMove}
        onPointerLeave={() => setPointed(null)}
      />
    </div>
  );
}
