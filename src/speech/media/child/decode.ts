import { STEP_SAMPLES } from '../../channels/layout.ts';
import { type Arranger, forPlayback, forRecognition } from '../../channels/parties.ts';
import { SpeechError } from '../../errors.ts';
import type { Arrangement } from '../types.ts';
import type { Ffmpeg } from './ffmpeg.ts';
import { send } from './parent.ts';
import { Quantiser } from './quantiser.ts';
import { openSource } from './source.ts';
import { Steps } from './steps.ts';

/** Each message costs both processes more than its samples do, so one has about 4 s. */
const MESSAGE_SAMPLES = STEP_SAMPLES / 4;

function refuseUnlessStereo(channels: number): void {
  if (channels === 2) return;
  const found = channels === 1 ? 'is mono' : `has ${channels} channels`;
  throw new SpeechError('not_media', `Two tracks need a stereo file, and this one ${found}.`);
}

function arrangerFor(arrangement: Arrangement): Arranger {
  if (arrangement === 'mix') return forPlayback();
  return arrangement === 'parties' ? forRecognition() : (step) => step;
}

export function decode(ffmpeg: Ffmpeg, size: number, arrangement: Arrangement): void {
  const source = openSource(ffmpeg, size);
  const { statedDuration, dateTags } = source;
  if (arrangement === 'stereo') refuseUnlessStereo(source.channels);
  const [arrange, quantiser] = [arrangerFor(arrangement), new Quantiser(source.isDeep)];
  const steps = new Steps(source.channels, source.channels === 1 ? MESSAGE_SAMPLES : STEP_SAMPLES, (step) => {
    const all = quantiser.quantise(arrange(step));
    for (let start = 0; start < (all[0]?.length ?? 0); start += MESSAGE_SAMPLES) {
      const sounds = all.map((samples) => samples.subarray(start, start + MESSAGE_SAMPLES));
      send({ type: 'samples', sounds, fraction: source.fraction() });
    }
  });
  let isOpened = false;
  const warning = source.read((block) => {
    // Only now is the file known to hold sound.
    if (!isOpened) send({ type: 'opened', statedDuration, dateTags });
    isOpened = true;
    steps.add(block);
  });
  steps.flush();
  send({ type: 'done', warning });
}
