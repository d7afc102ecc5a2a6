import { Tabs } from 'radix-ui';
import { type ReactElement, useId, useState, useSyncExternalStore } from 'react';
import { AskPanel } from '../ask/AskPanel.tsx';
import { NotesPanel } from '../notes/NotesPanel.tsx';
import { Chapters } from './Chapters.tsx';
import styles from './Columns.module.css';
import { ModelNotice } from './ModelNotice.tsx';
import { Speakers } from './Speakers.tsx';
import { Toolbar } from './transcript/Toolbar.tsx';
import { TranscriptView } from './transcript/TranscriptView.tsx';
import type { MeetingView } from './useMeetingView.ts';

const WIDE = matchMedia('(width >= 1100px)');
const TRANSCRIPT = 'Transcript';

function watchWidth(onChange: () => void): () => void {
  WIDE.addEventListener('change', onChange);
  return () => WIDE.removeEventListener('change', onChange);
}

function panelsOf(view: MeetingView): Record<string, ReactElement> {
  const { recording, player } = view;
  const notes = (
    <>
      <Chapters view={view} />
      <NotesPanel recording={recording} seek={player.seek} />
    </>
  );
  if (recording.status !== 'ready') return { Notes: notes };
  return {
    Notes: notes,
    Speakers: (
      <>
        <Speakers view={view} />
        <ModelNotice recording={recording} />
      </>
    ),
    Ask: <AskPanel recording={recording} seek={player.seek} />,
  };
}

/** The transcript with one panel beside it. Where there is no room for both, it is one of the tabs. */
export function Columns({ view }: { view: MeetingView }): ReactElement {
  const { jumps } = view.player;
  const isWide = useSyncExternalStore(watchWidth, () => WIDE.matches);
  const transcriptId = useId();
  const [chosen, setChosen] = useState('Notes');
  // Going to a moment brings the transcript back.
  const [coveredAtJump, setCoveredAtJump] = useState<number | null>(null);
  const panels = panelsOf(view);
  const panel = chosen in panels ? chosen : 'Notes';
  const tab = isWide || coveredAtJump === jumps ? panel : TRANSCRIPT;

  function choose(name: string): void {
    if (name !== TRANSCRIPT) setChosen(name);
    setCoveredAtJump(name === TRANSCRIPT || isWide ? null : jumps);
    if (!isWide) scrollTo(0, 0);
  }

  return (
    <Tabs.Root className={styles.columns} value={tab} onValueChange={choose}>
      <div className={styles.side}>
        <Tabs.List className={styles.tabs} aria-label="Parts of the meeting">
          {!isWide && (
            <Tabs.Trigger value={TRANSCRIPT} aria-controls={transcriptId}>
              {TRANSCRIPT}
            </Tabs.Trigger>
          )}
          {Object.keys(panels).map((name) => (
            <Tabs.Trigger key={name} value={name}>
              {name}
            </Tabs.Trigger>
          ))}
        </Tabs.List>
        {Object.entries(panels).map(([name, content]) => (
          // Kept while hidden, with whatever was typed or answered in them.
          <Tabs.Content key={name} className={styles.panel} value={name} forceMount hidden={name !== tab}>
            {content}
          </Tabs.Content>
        ))}
      </div>
      {(isWide || tab === TRANSCRIPT) && (
        <div id={transcriptId}>
          <Toolbar view={view} />
          <TranscriptView view={view} />
        </div>
      )}
    </Tabs.Root>
  );
}
