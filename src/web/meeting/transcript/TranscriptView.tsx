import { defaultRangeExtractor, useWindowVirtualizer } from '@tanstack/react-virtual';
import { LocateFixed } from 'lucide-react';
import {
  type ReactElement,
  type RefObject,
  useCallback,
  useEffect,
  useEffectEvent,
  useLayoutEffect,
  useMemo,
  useRef,
  useState,
} from 'react';
import type { Segment } from '../../../protocol/transcripts.ts';
import { Button } from '../../ui/Button.tsx';
import { SegmentEditor } from '../editing/SegmentEditor.tsx';
import { TurnSpeaker } from '../editing/TurnSpeaker.tsx';
import { speakerName } from '../segments.ts';
import type { MeetingView } from '../useMeetingView.ts';
import { ParagraphView } from './ParagraphView.tsx';
import { type Paragraph, toParagraphs } from './paragraphs.ts';
import { reveal } from './reveal.ts';
import styles from './TranscriptView.module.css';
import { useFollowing } from './useFollowing.ts';
import { useSpokenWord } from './useSpokenWord.ts';

// Enough for a selection to cover more than one screen.
const PARAGRAPHS_BEYOND_VIEW = 15;
const TYPICAL_PARAGRAPH_HEIGHT = 110;

function useOffsetInPage(element: RefObject<HTMLElement | null>): number {
  const [offset, setOffset] = useState(0);
  useLayoutEffect(() => {
    const measure = (): void => setOffset(element.current?.offsetTop ?? 0);
    const observer = new ResizeObserver(measure);
    measure();
    observer.observe(document.body);
    return () => observer.disconnect();
  }, [element]);
  return offset;
}

function useIndexOf(paragraphs: Paragraph[], segment: Segment | undefined): number {
  return useMemo(
    () => (segment ? paragraphs.findIndex(({ segments }) => segments.includes(segment)) : -1),
    [paragraphs, segment],
  );
}

/** The segment itself, unless it is hidden. */
function nearestOf(shown: Segment[], segment: Segment): Segment | undefined {
  return shown.includes(segment) ? segment : (shown.find(({ start }) => start >= segment.start) ?? shown.at(-1));
}

/** The same function in every render, so that paragraphs need not render again. */
function useSteady(action: (segment: Segment) => unknown): (segment: Segment) => void {
  const latest = useRef(action);
  useLayoutEffect(() => {
    latest.current = action;
  });
  return useCallback((segment) => void latest.current(segment), []);
}

export function TranscriptView({ view }: { view: MeetingView }): ReactElement {
  const { recording, segments, speakers, chapters, tidied, player, find, history, drafting, canEdit, isEditing } = view;
  const { draft } = drafting;
  const language = recording.language ?? undefined;
  const list = useRef<HTMLElement>(null);
  const anchor = draft?.anchor;
  const shown = useMemo(
    () => segments.filter((segment) => segment === anchor || tidied.get(segment)?.text !== ''),
    [segments, tidied, anchor],
  );
  const paragraphs = useMemo(() => toParagraphs(shown, chapters), [shown, chapters]);
  const current = useMemo(() => view.current && nearestOf(shown, view.current), [shown, view.current]);
  const currentIndex = useIndexOf(paragraphs, current);
  const matchIndex = useIndexOf(paragraphs, find.match?.segment);
  const draftIndex = useIndexOf(paragraphs, anchor);
  const edit = useSteady(drafting.moveTo);
  const scrollMargin = useOffsetInPage(list);
  const virtualizer = useWindowVirtualizer({
    count: paragraphs.length,
    estimateSize: () => TYPICAL_PARAGRAPH_HEIGHT,
    overscan: PARAGRAPHS_BEYOND_VIEW,
    scrollMargin,
    // The editor stays in the page, with the focus, however far the user scrolls.
    rangeExtractor: (range) =>
      [...new Set([...defaultRangeExtractor(range), draftIndex])].filter((index) => index >= 0).sort((a, b) => a - b),
  });
  const centre = (index: number): void => virtualizer.scrollToIndex(index, { align: 'center' });
  const { isFollowing, resume } = useFollowing(current?.start, player.jumps, () => centre(currentIndex));
  useSpokenWord(list, view);

  const showMatch = useEffectEvent(() => find.match && reveal('mark[data-chosen]', () => centre(matchIndex)));
  useEffect(() => {
    if (find.moves > 0) showMatch();
  }, [find.moves]);

  const editor = draft && {
    anchor: draft.anchor,
    element: (
      <SegmentEditor
        draft={draft}
        drafting={drafting}
        previous={segments[segments.indexOf(draft.anchor) - 1]}
        speakers={recording.speakers}
        language={language}
      />
    ),
  };

  function speakerOf({ segments: [first] }: Paragraph): string | ReactElement {
    if (!isEditing) return speakerName(speakers, first);
    return <TurnSpeaker first={first} segments={segments} speakers={recording.speakers} correct={history.correct} />;
  }

  return (
    <section
      ref={list}
      className={styles.transcript}
      aria-label="Transcript"
      style={{ height: virtualizer.getTotalSize() }}
    >
      {virtualizer.getVirtualItems().map(({ index, key, start }) => {
        const paragraph = paragraphs[index];
        if (!paragraph) return null;
        return (
          <div
            key={key}
            ref={virtualizer.measureElement}
            data-index={index}
            className={styles.row}
            style={{ top: start - scrollMargin }}
          >
            {paragraph.heading && (
              <h3 className={styles.chapter} dir="auto">
                {paragraph.heading}
              </h3>
            )}
            <ParagraphView
              paragraph={paragraph}
              speaker={speakerOf(paragraph)}
              tidied={tidied}
              current={index === currentIndex ? current : undefined}
              pattern={find.pattern}
              match={index === matchIndex ? find.match : undefined}
              editor={index === draftIndex ? editor : undefined}
              language={language}
              isEditing={isEditing}
              seek={player.seek}
              edit={canEdit ? edit : undefined}
            />
          </div>
        );
      })}
      {!isFollowing && player.state === 'playing' && (
        <div className={styles.resume}>
          <Button icon={LocateFixed} onClick={resume}>
            Follow playback
          </Button>
        </div>
      )}
    </section>
  );
}
