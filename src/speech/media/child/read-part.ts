// Puts the sound of one part of a file where its timestamps say.
import { MAX_RECORDING_SECONDS, SAMPLE_RATE } from '../../../protocol/limits.ts';
import { convertTracks, type SoundListener, videoSpan } from './convert.ts';
import { Damage } from './damage.ts';
import type { Ffmpeg } from './ffmpeg.ts';
import { MAX_GAP_SECONDS } from './packets.ts';
import type { SurveyedPart, Track } from './survey.ts';
import type { Timeline } from './timeline.ts';

/** FFmpeg makes up timestamps for these, wrongly once the sample rate has changed. */
const WITHOUT_TIMESTAMPS = ['aac', 'ac3', 'eac3', 'loas', 'mp3'];
const JITTER_SECONDS = 0.1;
/** FFmpeg drops the 20 ms frames with which AMR marks a pause. */
const AMR_JITTER_SECONDS = 0.01;

/** A long gap is believed where a video or another track goes on, and the file says that it lasts so long. */
function latestBelievable({ video, tracks, duration, origin }: SurveyedPart): number {
  if (!video && tracks.length === 1) return 0;
  return duration === null ? MAX_RECORDING_SECONDS : duration + Math.max(0, origin);
}

/** Reads `part` from `partStart` seconds on. Returns a warning if some of its sound may be missing. */
export function readPart(ffmpeg: Ffmpeg, part: SurveyedPart, timeline: Timeline, partStart: number): string | null {
  const hasTimestamps = !WITHOUT_TIMESTAMPS.includes(part.format);
  const believable = latestBelievable(part);
  let reached = 0;

  function listenerFor({ start, channels, codec }: Track, lane: number): SoundListener {
    const jitter = codec.startsWith('amr') ? AMR_JITTER_SECONDS : JITTER_SECONDS;
    let origin: number | undefined;
    let skipped = 0;
    return (timestamp, samples) => {
      // Tracks must start exactly, to stay in step with each other.
      const tolerance = origin === undefined && part.tracks.length > 1 ? 0 : jitter;
      origin ??= start === null ? part.origin : timestamp - start;
      const free = Math.max(0, timeline.freeFrom(lane) / SAMPLE_RATE - partStart);
      const stated = timestamp - origin;
      let gap = hasTimestamps ? stated - skipped - free : 0;
      if (gap > MAX_GAP_SECONDS && stated > believable) {
        skipped += gap - MAX_GAP_SECONDS;
        gap = MAX_GAP_SECONDS;
      }
      // Sound that is stamped too early follows on, so that none is lost.
      const time = gap > tolerance ? free + gap : free;
      timeline.place(lane, Math.round((partStart + time) * SAMPLE_RATE), samples, channels);
      reached = Math.max(reached, time + skipped + samples.length / channels / SAMPLE_RATE);
    };
  }

  const damage = new Damage(part);
  const finished = convertTracks(ffmpeg, part.tracks, listenerFor, (line) => damage.noteLog(line));
  return damage.warning(reached, finished);
}

/** Seconds from the start of the part; 0 if it has no video. */
export function videoEnd(ffmpeg: Ffmpeg, part: SurveyedPart): number {
  const { video, origin } = part;
  if (!video) return 0;
  if ('end' in video) return video.end;
  const { first, last } = videoSpan(ffmpeg, video.opening);
  const end = video.start === null ? last - origin : video.start + last - first;
  return Math.max(0, Math.min(end, latestBelievable(part) + MAX_GAP_SECONDS));
}
