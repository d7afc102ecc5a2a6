import { type ComponentProps, useEffect, useRef, useState } from 'react';
import type { Player } from '../player/usePlayer.ts';
import type { Clip } from './solo-clips.ts';

/** `timeupdate` comes only four times a second, by when the next person may have begun. */
const WATCH_MS = 25;

export interface ClipPlayer {
  state: 'stopped' | 'playing' | 'failed';
  audioProps: ComponentProps<'audio'>;
  play(clip: Clip): void;
  stop(): void;
}

/** Plays clips on an element of its own, so that the main player keeps its place. Only one of them sounds at a time. */
export function useClipPlayer(main: Player): ClipPlayer {
  const audio = useRef<HTMLAudioElement>(null);
  const clip = useRef<Clip>({ start: 0, end: 0 });
  const [state, setState] = useState<ClipPlayer['state']>('stopped');

  useEffect(() => {
    const element = audio.current;
    function giveWay({ target }: Event): void {
      if (target !== element) element?.pause();
    }
    document.addEventListener('play', giveWay, true);
    return () => {
      document.removeEventListener('play', giveWay, true);
      // Otherwise its download holds one of the browser's few connections to the server.
      element?.removeAttribute('src');
      element?.load();
    };
  }, []);

  useEffect(() => {
    if (state !== 'playing') return;
    const watch = setInterval(() => {
      if (audio.current && audio.current.currentTime >= clip.current.end) audio.current.pause();
    }, WATCH_MS);
    return () => clearInterval(watch);
  }, [state]);

  function play(chosen: Clip): void {
    const [element, { src = '' }] = [audio.current, main.audioProps];
    if (!element) return;
    main.pause();
    clip.current = chosen;
    // The fragment has it load from the clip, so that the meeting's first sound is not heard while it seeks.
    if (element.error || !element.readyState || !element.src.includes(src))
      element.src = `${src}#t=${chosen.start.toFixed(3)}`;
    else element.currentTime = chosen.start;
    // A refusal is either a pause that came first, or a fault that the error event reports.
    element.play().catch(() => {});
  }

  const audioProps: ClipPlayer['audioProps'] = {
    ref: audio,
    onPlay: () => setState('playing'),
    onPause: ({ currentTarget }) => setState(currentTarget.error ? 'failed' : 'stopped'),
    onError: () => setState('failed'),
  };
  return { state, audioProps, play, stop: () => audio.current?.pause() };
}
