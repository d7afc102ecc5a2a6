import { MAX_RECORDING_SECONDS, SAMPLE_RATE } from '../../../protocol/limits.ts';
import { SpeechError } from '../../errors.ts';
import { channelCount, planDecoding } from './arguments.ts';
import { Batches } from './batches.ts';
import { BLOCK_FRAMES, Blocks, interleave } from './blocks.ts';
import { endsInsideOggPage, isBoxedPicture, isShortAsf, repairWavSize } from './containers.ts';
import { Damage } from './damage.ts';
import type { Ffmpeg } from './ffmpeg.ts';
import { Input } from './input.ts';
import { Mixdown } from './mixdown.ts';
import { send } from './parent.ts';
import { noReadableSound, notMedia, probe } from './probe.ts';
import { Quantiser } from './quantiser.ts';

/** Encoders pad, and a recording of exactly the limit must pass. */
const PADDING_SECONDS = 1;
/** The most that FFmpeg can resample. */
const MAX_CHANNELS = 63;

function refusePastLimit(seconds: number): void {
  if (seconds <= MAX_RECORDING_SECONDS + PADDING_SECONDS) return;
  const hours = MAX_RECORDING_SECONDS / 3600;
  throw new SpeechError('too_long', `The recording is longer than the limit of ${hours} hours. Split it into parts.`);
}

function refuseUnlessStereo(channels: number): void {
  if (channels === 2) return;
  const found = channels === 1 ? 'is mono' : `has ${channels} channels`;
  throw new SpeechError('not_media', `Two tracks need a stereo file, and this one ${found}.`);
}

export function decode(ffmpeg: Ffmpeg, size: number, stereo: boolean): void {
  const input = new Input(size);
  if (isBoxedPicture(input)) throw notMedia();
  const cutShort = repairWavSize(input).cutShort || endsInsideOggPage(input) || isShortAsf(input);
  let readPosition = 0;
  const inputUrl = ffmpeg.inputFile(size, (position, length) => {
    readPosition = position;
    return input.read(position, length);
  });
  const media = probe(ffmpeg, inputUrl);
  const { tracks, statedDuration } = media;
  refusePastLimit(statedDuration ?? 0);
  if (channelCount(tracks) > MAX_CHANNELS) {
    throw new SpeechError('not_media', `This file has more audio channels than the limit of ${MAX_CHANNELS}.`);
  }

  if (stereo) refuseUnlessStereo(channelCount(tracks));

  const width = stereo ? 2 : 1;
  let sampleCount = 0;
  const batches = new Batches((samples) => {
    const fraction = statedDuration ? sampleCount / SAMPLE_RATE / statedDuration : readPosition / size;
    send({ type: 'samples', samples, fraction: Math.min(1, fraction) });
  });
  function emit(samples: Int16Array): void {
    // Only now is the file known to hold sound.
    if (sampleCount === 0) send({ type: 'opened', statedDuration });
    batches.add(samples);
    sampleCount += samples.length / width;
    refusePastLimit(sampleCount / SAMPLE_RATE);
  }

  const mixdown = new Mixdown();
  const quantiser = new Quantiser(tracks.some((track) => track.deep));
  const blocks = new Blocks(channelCount(tracks), (block) => {
    const lead = Math.round(plan.leadSeconds * SAMPLE_RATE);
    while (sampleCount < lead) emit(new Int16Array(width * Math.min(BLOCK_FRAMES, lead - sampleCount)));
    emit(quantiser.quantise(stereo ? interleave(block) : mixdown.mix(block)));
  });
  const outputUrl = ffmpeg.outputPipe((bytes) => blocks.write(bytes));
  const plan = planDecoding(media, inputUrl, outputUrl);
  const damage = new Damage(media, cutShort);
  const finished = ffmpeg.convert(plan.args, (line) => damage.noteLog(line));
  blocks.flush();
  batches.flush();

  const warning = damage.warning(sampleCount / SAMPLE_RATE, finished);
  if (sampleCount > 0) send({ type: 'done', warning });
  else if (warning) throw noReadableSound();
  else throw new SpeechError('no_audio_track', 'The audio track of this file is empty.');
}
