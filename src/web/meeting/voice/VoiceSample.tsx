import { RotateCcw, SkipForward, Square } from 'lucide-react';
import { type ReactElement, useEffect, useEffectEvent, useMemo, useState } from 'react';
import { formatClock } from '../../../formats/clock.ts';
import type { Speaker } from '../../../protocol/transcripts.ts';
import { Button } from '../../ui/Button.tsx';
import type { MeetingView } from '../useMeetingView.ts';
import { soloClips } from './solo-clips.ts';
import { useClipPlayer } from './useClipPlayer.ts';
import styles from './VoiceSample.module.css';

/** Plays a few seconds of one speaker alone as soon as it is shown. */
export function VoiceSample({ view, speaker }: { view: MeetingView; speaker: Speaker }): ReactElement {
  const { segments, overlaps, player } = view;
  const clips = useMemo(() => soloClips(speaker.id, segments, overlaps), [speaker.id, segments, overlaps]);
  const [skips, setSkips] = useState(0);
  const { state, audioProps, play, stop } = useClipPlayer(player);
  const clip = clips[skips % clips.length];

  function hear(position: number): void {
    const chosen = clips[position % clips.length];
    setSkips(position);
    if (chosen) play(chosen);
  }

  const begin = useEffectEvent(() => hear(0));
  useEffect(() => begin(), []);

  return (
    <fieldset className={styles.sample} aria-label={`The voice of ${speaker.name}`}>
      <audio {...audioProps} />
      <span role={state === 'failed' ? 'alert' : undefined}>
        {!clip && 'They never talk alone for long enough to hear.'}
        {clip && (state === 'failed' ? 'It could not be played.' : `Alone at ${formatClock(clip.start)}`)}
      </span>
      {clip && (
        <Button
          variant="quiet"
          icon={state === 'playing' ? Square : RotateCcw}
          onClick={state === 'playing' ? stop : () => hear(skips)}
        >
          {state === 'playing' ? 'Stop' : 'Replay'}
        </Button>
      )}
      {clips.length > 1 && (
        <Button variant="quiet" icon={SkipForward} onClick={() => hear(skips + 1)}>
          Another
        </Button>
      )}
    </fieldset>
  );
}
