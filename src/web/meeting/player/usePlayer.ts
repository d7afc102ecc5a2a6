import { type ComponentProps, useCallback, useEffect, useRef, useState } from 'react';
import { useLocation } from 'react-router';
import type { Recording } from '../../../protocol/recordings.ts';
import { urlOf } from '../../api/routes.ts';
import { ensureSession, session } from '../../api/session.ts';

export interface Player {
  state: 'preparing' | 'paused' | 'playing' | 'failed';
  time: number;
  duration: number;
  rate: number;
  /** Counts deliberate moves, as against playback. Zero until the first, or the first play. */
  jumps: number;
  audioProps: ComponentProps<'audio'>;
  /** `time` is renewed only a few times a second. */
  exactTime(): number;
  /** Renews `time` now. */
  catchUp(): void;
  seek(seconds: number): void;
  toggle(): void;
  pause(): void;
  setRate(rate: number): void;
  reload(): void;
}

/** The address changes whenever the bytes do: when a live meeting ends, and when its WAV gives way to Ogg. */
function audioUrl({ id, audio_type, status, source }: Recording): string {
  const query = new URLSearchParams({ type: audio_type ?? '' });
  if (source === 'live' && status === 'recording') query.set('partial', 'true');
  return `${urlOf('GET /recordings/{id}/audio', { params: { id } })}?${query}`;
}

/** The position is kept here and not only in the element, so that it holds before the audio exists and across a reload. */
export function usePlayer(recording: Recording): Player {
  const audio = useRef<HTMLAudioElement>(null);
  const wantsToPlay = useRef(false);
  const [state, setState] = useState<Player['state']>('paused');
  const [time, setTime] = useState(0);
  const [rate, setRate] = useState(1);
  const [jumps, setJumps] = useState(0);
  // A meeting that failed may have audio but no known duration.
  const [audioDuration, setAudioDuration] = useState(0);
  const duration = recording.duration ?? audioDuration;

  const seek = useCallback((seconds: number): void => {
    const target = Math.max(0, seconds);
    if (audio.current?.readyState) audio.current.currentTime = target;
    setTime(target);
    setJumps((count) => count + 1);
  }, []);

  // The location is new with every navigation, so the same link works a second time.
  const location = useLocation();
  useEffect(() => {
    const moment = Number.parseFloat(new URLSearchParams(location.search).get('t') ?? '');
    if (Number.isFinite(moment)) seek(moment);
  }, [location, seek]);

  useEffect(() => {
    if (audio.current) audio.current.playbackRate = audio.current.defaultPlaybackRate = rate;
  }, [rate]);

  function exactTime(): number {
    return audio.current?.readyState ? audio.current.currentTime : time;
  }

  function toggle(): void {
    if (!recording.has_audio) return;
    // A refusal is either a pause that came first, or a fault that the error event reports.
    if (audio.current?.paused) audio.current.play().catch(() => {});
    else audio.current?.pause();
  }

  function reload(): void {
    setState('paused');
    audio.current?.load();
  }

  async function onError(): Promise<void> {
    setState('failed');
    const failedUnder = session.get();
    await ensureSession().catch(() => {});
    if (session.get() !== failedUnder) reload();
  }

  const audioProps: Player['audioProps'] = {
    ref: audio,
    src: recording.has_audio ? audioUrl(recording) : undefined,
    preload: 'metadata',
    onLoadedMetadata({ currentTarget }) {
      if (Number.isFinite(currentTarget.duration)) setAudioDuration(currentTarget.duration);
      if (time > 0) currentTarget.currentTime = time;
      // A change of source stops the element without a pause event.
      if (wantsToPlay.current) currentTarget.play().catch(() => setState('paused'));
      else setState('paused');
    },
    onTimeUpdate({ currentTarget }) {
      if (currentTarget.readyState) setTime(currentTarget.currentTime);
    },
    onPlay() {
      wantsToPlay.current = true;
      setState('playing');
      setJumps((count) => count + 1);
    },
    onPause({ currentTarget }) {
      if (!currentTarget.error) wantsToPlay.current = false;
      setState(currentTarget.error ? 'failed' : 'paused');
    },
    onError,
  };

  return {
    state: recording.has_audio ? state : 'preparing',
    time: Math.min(time, duration),
    duration,
    rate,
    jumps,
    audioProps,
    exactTime,
    catchUp: () => setTime(exactTime()),
    seek,
    toggle,
    pause: () => audio.current?.pause(),
    setRate,
    reload,
  };
}
