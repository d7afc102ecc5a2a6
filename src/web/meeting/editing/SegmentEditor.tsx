import { Merge, Split, UserRound } from 'lucide-react';
import { type KeyboardEvent, type ReactElement, useEffect, useRef, useState } from 'react';
import { directionOf } from '../../../formats/direction.ts';
import { correctWords } from '../../../protocol/corrected-words.ts';
import { MAX_SEGMENT_LENGTH } from '../../../protocol/limits.ts';
import type { Segment, Speaker } from '../../../protocol/transcripts.ts';
import { Button } from '../../ui/Button.tsx';
import { Notice } from '../../ui/Notice.tsx';
import { findDoubts, withDoubts } from './doubts.tsx';
import { canSplit, join, reassign, retype, split } from './edits.ts';
import styles from './SegmentEditor.module.css';
import { SpeakerMenu } from './SpeakerMenu.tsx';
import type { Draft, Drafting } from './useDraft.ts';

interface SegmentEditorProps {
  draft: Draft;
  drafting: Drafting;
  previous: Segment | undefined;
  speakers: Speaker[];
  language: string | undefined;
}

export function SegmentEditor({ draft, drafting, previous, speakers, language }: SegmentEditorProps): ReactElement {
  const { base, text, anchor, isOutdated, isSaving } = draft;
  const { commit, discard } = drafting;
  const field = useRef<HTMLTextAreaElement>(null);
  const [cursor, setCursor] = useState(text.length);
  const isEmpty = text.trim() === '';
  const doubts = findDoubts(text, base.words && correctWords(base.words, text, base));
  const choosing = { speakers, currentId: base.speaker_id, send: commit };

  useEffect(() => {
    field.current?.focus();
    field.current?.setSelectionRange(field.current.value.length, field.current.value.length);
  }, []);

  function onKeyDown(event: KeyboardEvent<HTMLTextAreaElement>): void {
    if (event.nativeEvent.isComposing || !['Enter', 'Escape'].includes(event.key)) return;
    event.preventDefault();
    const at = event.currentTarget.selectionStart;
    if (event.key === 'Escape') discard();
    else if (!event.shiftKey) void drafting.moveTo();
    else if (canSplit(text, at)) void commit({ edits: [split(base, text, at, base.speaker_id)] });
  }

  // A segment that was joined, split or removed elsewhere holds other words too, so the user's are added beside it.
  const isInPlace = anchor.start === base.start && anchor.end === base.end;
  const mine = isInPlace ? retype(anchor, text) : { ...retype(base, text), before: [] };
  const choices = (
    <>
      <Button onClick={discard}>Keep theirs</Button>
      <Button onClick={() => commit({ edits: [mine] })}>Use mine</Button>
    </>
  );
  return (
    <div className={styles.editor} dir="ltr" lang="en">
      <div className={styles.field} data-text={text} dir={directionOf(text)} lang={language}>
        {doubts.length > 0 && (
          <div className={styles.doubts} aria-hidden>
            {withDoubts(text, doubts, { from: 0, to: text.length })}
          </div>
        )}
        <textarea
          ref={field}
          aria-label="Passage"
          rows={1}
          value={text}
          maxLength={MAX_SEGMENT_LENGTH}
          readOnly={isSaving}
          onChange={({ target }) => drafting.type(target.value)}
          onSelect={({ currentTarget }) => setCursor(currentTarget.selectionStart)}
          onKeyDown={onKeyDown}
        />
      </div>
      {isOutdated ? (
        <Notice tone="danger" actions={choices}>
          This passage was{' '}
          {isInPlace ? `changed elsewhere. It now reads: “${anchor.text}”` : 'joined, split or removed elsewhere.'}
        </Notice>
      ) : (
        <div className={styles.tools}>
          <SpeakerMenu
            {...choosing}
            editsFor={(id) => (id === base.speaker_id ? [] : [reassign(base, id, text)])}
            trigger={
              <Button variant="quiet" icon={UserRound} disabled={isEmpty} title="Choose who said this passage">
                Speaker
              </Button>
            }
          />
          <SpeakerMenu
            {...choosing}
            editsFor={(id) => [split(base, text, cursor, id)]}
            trigger={
              <Button
                variant="quiet"
                icon={Split}
                disabled={!canSplit(text, cursor)}
                title="Split at the cursor, and choose who said the rest"
              >
                Split
              </Button>
            }
          />
          <Button
            variant="quiet"
            icon={Merge}
            disabled={!previous}
            title="Join to the passage before"
            onClick={() => previous && commit({ edits: [join(previous, base, text)] })}
          >
            Join
          </Button>
          <div className={styles.ending}>
            <Button variant="quiet" onClick={discard}>
              Cancel
            </Button>
            <Button variant="primary" busy={isSaving} onClick={() => drafting.moveTo()}>
              {isEmpty ? 'Remove passage' : 'Save'}
            </Button>
          </div>
        </div>
      )}
    </div>
  );
}
