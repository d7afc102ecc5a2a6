// A file as blocks of all its channels, side by side on the timeline of its video.
import { MAX_FILE_CHANNELS, MAX_RECORDING_SECONDS, SAMPLE_RATE } from '../../../protocol/limits.ts';
import { SpeechError } from '../../errors.ts';
import { warningOn } from './damage.ts';
import type { Ffmpeg } from './ffmpeg.ts';
import { Input } from './input.ts';
import { noReadableSound } from './probe.ts';
import { readPart, videoEnd } from './read-part.ts';
import { type SurveyedPart, survey } from './survey.ts';
import { Timeline } from './timeline.ts';

/** Encoders pad, and a recording of exactly the limit must pass. */
const PADDING_SECONDS = 1;

export interface Source {
  /** Of all tracks together. Every block has this many. */
  channels: number;
  /** Some track is lossless, with more than 16 bits a sample. */
  isDeep: boolean;
  statedDuration: number | null;
  dateTags: string[];
  /** How far reading has come, from 0 to 1. */
  fraction(): number;
  /** Gives blocks of at most `BLOCK_FRAMES`, and then a warning if sound may be missing. Throws if there was none. */
  read(onBlock: (block: Float32Array[]) => void): string | null;
}

function refusePastLimit(seconds: number): void {
  if (seconds <= MAX_RECORDING_SECONDS + PADDING_SECONDS) return;
  const hours = MAX_RECORDING_SECONDS / 3600;
  throw new SpeechError('too_long', `The recording is longer than the limit of ${hours} hours. Split it into parts.`);
}

/** The first track of every part shares one lane, which is as wide as the widest of them; and so on. */
function laneChannels(parts: SurveyedPart[]): number[] {
  const lanes: number[] = [];
  for (const { tracks } of parts) {
    for (const [lane, { channels }] of tracks.entries()) lanes[lane] = Math.max(lanes[lane] ?? 0, channels);
  }
  return lanes;
}

function totalDuration(parts: SurveyedPart[]): number | null {
  if (parts.some(({ duration }) => duration === null)) return null;
  return parts.reduce((sum, { duration }, index) => sum + (parts[index + 1]?.offset ?? duration ?? 0), 0) || null;
}

function readParts(ffmpeg: Ffmpeg, parts: SurveyedPart[], timeline: Timeline): string | null {
  let start = 0;
  const damages = parts.map((part, index) => {
    const before = parts[index - 1];
    if (part.offset !== null) start += part.offset;
    else if (before) start = Math.max(timeline.end / SAMPLE_RATE, start + videoEnd(ffmpeg, before));
    if (!part.failure) return readPart(ffmpeg, part, timeline, start);
    return part.failure.code === 'no_audio_track' ? null : part.failure.message;
  });
  timeline.finish();
  return warningOn(parts, damages);
}

export function openSource(ffmpeg: Ffmpeg, size: number): Source {
  const input = new Input(size);
  const parts = survey(ffmpeg, input);
  const lanes = laneChannels(parts);
  if (lanes.length === 0) throw parts[0]?.failure ?? noReadableSound();
  const channels = lanes.reduce((sum, count) => sum + count);
  const statedDuration = totalDuration(parts);
  refusePastLimit(statedDuration ?? 0);
  if (channels > MAX_FILE_CHANNELS) {
    throw new SpeechError('not_media', `This file has more audio channels than the limit of ${MAX_FILE_CHANNELS}.`);
  }
  let frames = 0;

  function read(onBlock: (block: Float32Array[]) => void): string | null {
    frames = 0;
    const timeline = new Timeline(lanes, (block) => {
      frames += block[0]?.length ?? 0;
      refusePastLimit(frames / SAMPLE_RATE);
      onBlock(block);
    });
    const warning = readParts(ffmpeg, parts, timeline);
    if (frames > 0) return warning;
    throw warning ? noReadableSound() : new SpeechError('no_audio_track', 'The audio track of this file is empty.');
  }

  return {
    channels,
    isDeep: parts.some(({ tracks }) => tracks.some((track) => track.deep)),
    statedDuration,
    dateTags: parts.find(({ dateTags }) => dateTags.length > 0)?.dateTags ?? [],
    fraction: () => Math.min(1, statedDuration ? frames / SAMPLE_RATE / statedDuration : input.position / size),
    read,
  };
}
