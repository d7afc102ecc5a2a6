import { Link } from 'lucide-react';
import { Fragment, type MouseEvent, memo, type ReactElement, type ReactNode } from 'react';
import { formatClock } from '../../../formats/clock.ts';
import type { Segment } from '../../../protocol/transcripts.ts';
import { separatorBetween } from '../../../protocol/words.ts';
import { speakerColour } from '../../ui/speaker-colour.ts';
import { findDoubts } from '../editing/doubts.tsx';
import { MarkedText } from '../find/MarkedText.tsx';
import type { Match } from '../find/useFind.ts';
import { copyMomentLink } from '../moment-link.ts';
import styles from './ParagraphView.module.css';
import type { Paragraph } from './paragraphs.ts';
import { wordNear } from './word-places.ts';

interface ParagraphViewProps {
  paragraph: Paragraph;
  /** A name, or a control that shows it. */
  speaker: string | ReactElement;
  /** What is shown in place of some segments. */
  tidied?: Map<Segment, Segment>;
  current?: Segment;
  pattern?: RegExp;
  match?: Match;
  /** Stands in for the segment that is being edited. */
  editor?: { anchor: Segment; element: ReactNode };
  /** Chinese and Japanese draw the same characters differently. */
  language?: string;
  isEditing?: boolean;
  /** Absent while the meeting is being recorded, when there is no player. */
  seek?(seconds: number): void;
  /** Absent for those who may not edit. */
  edit?(segment: Segment): void;
}

export function hasSelectedText(): boolean {
  return getSelection()?.isCollapsed === false;
}

export const ParagraphView = memo(function ParagraphView(props: ParagraphViewProps): ReactElement {
  const { paragraph, speaker, tidied, current, pattern, match, editor, language, isEditing, seek, edit } = props;
  const { start, segments, direction, opensTurn } = paragraph;
  const asShown = (segment: Segment): Segment => tidied?.get(segment) ?? segment;

  function press(segment: Segment, { currentTarget, clientX, clientY }: MouseEvent): void {
    if (hasSelectedText()) return;
    if (isEditing) edit?.(segment);
    else seek?.(Math.max(segment.start, wordNear(currentTarget, asShown(segment), clientX, clientY)?.start ?? 0));
  }

  function show(segment: Segment): ReactNode {
    if (segment === editor?.anchor) return editor.element;
    return (
      // biome-ignore lint/a11y: a button's text cannot be selected; the keyboard has the time button and shortcuts.
      <span
        className={styles.segment}
        aria-current={segment === current || undefined}
        onClick={(event) => press(segment, event)}
        onDoubleClick={() => edit?.(segment)}
      >
        <MarkedText
          text={asShown(segment).text}
          pattern={tidied?.has(segment) ? undefined : pattern}
          chosenAt={match?.segment === segment ? match.at : undefined}
          doubts={isEditing ? findDoubts(segment.text, segment.words) : []}
        />
      </span>
    );
  }

  return (
    <div
      className={styles.paragraph}
      data-colour={speakerColour(segments[0].speaker_id)}
      data-direction={direction}
      data-opens-turn={opensTurn}
      data-press={seek && (isEditing ? 'edits' : 'seeks')}
    >
      {opensTurn && (
        <div className={styles.speaker}>
          {typeof speaker === 'string' ? <bdi className="one-line">{speaker}</bdi> : speaker}
        </div>
      )}
      <div className={styles.moment}>
        <button
          type="button"
          disabled={!seek}
          aria-label={seek && `Go to ${formatClock(start)}`}
          onClick={() => seek?.(start)}
        >
          {formatClock(start)}
        </button>
        {seek && (
          <button
            type="button"
            className={styles.link}
            tabIndex={-1}
            title={`Copy a link to ${formatClock(start)}`}
            onClick={() => copyMomentLink(start)}
          >
            <Link aria-hidden />
          </button>
        )}
      </div>
      <div className={styles.text} dir={direction} lang={language}>
        {segments.map((segment, index) => (
          // biome-ignore lint/suspicious/noArrayIndexKey: segments have no ids, and two may have the same times.
          <Fragment key={index}>
            {show(segment)}
            {separatorBetween(segment.text, segments[index + 1]?.text ?? '')}
          </Fragment>
        ))}
      </div>
    </div>
  );
});
