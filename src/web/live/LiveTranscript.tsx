import { type ReactElement, type UIEvent, useLayoutEffect, useMemo, useRef } from 'react';
import type { Recording } from '../../protocol/recordings.ts';
import { useRecording, useTranscript } from '../api/recordings.ts';
import { ParagraphView } from '../meeting/transcript/ParagraphView.tsx';
import { toParagraphs } from '../meeting/transcript/paragraphs.ts';
import { Notice } from '../ui/Notice.tsx';
import styles from './LiveScreen.module.css';

const NEAR_END_PIXELS = 48;

export function AwaitingWords(): ReactElement {
  return <p className={styles.waiting}>Words appear here a few seconds after they are said.</p>;
}

/** Follows the newest words, unless the user has scrolled back. */
function Words({ recording }: { recording: Recording }): ReactElement {
  const segments = useTranscript(recording).data?.segments;
  const paragraphs = useMemo(() => toParagraphs(segments ?? []), [segments]);
  const log = useRef<HTMLDivElement>(null);
  const isAtEnd = useRef(true);

  useLayoutEffect(() => {
    if (paragraphs.length > 0 && isAtEnd.current) log.current?.scrollTo(0, log.current.scrollHeight);
  }, [paragraphs]);

  function onScroll({ currentTarget: { scrollHeight, scrollTop, clientHeight } }: UIEvent): void {
    isAtEnd.current = scrollHeight - scrollTop - clientHeight < NEAR_END_PIXELS;
  }

  if (paragraphs.length === 0) return <AwaitingWords />;
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard has to be able to scroll it.
    <div ref={log} className={styles.log} role="log" aria-live="off" tabIndex={0} onScroll={onScroll}>
      {paragraphs.map((paragraph) => {
        const [{ speaker, speaker_id }] = paragraph.segments;
        return <ParagraphView key={`${speaker_id} ${paragraph.start}`} paragraph={paragraph} speaker={speaker} />;
      })}
    </div>
  );
}

export function LiveTranscript({ id }: { id: string }): ReactElement {
  const recording = useRecording(id).data;
  if (!recording) return <AwaitingWords />;
  return (
    <>
      {recording.error && (
        <Notice tone="warning">The live transcript has stopped, but audio is still recorded. {recording.error}</Notice>
      )}
      <Words recording={recording} />
    </>
  );
}
