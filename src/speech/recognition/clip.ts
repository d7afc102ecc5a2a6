import type { Hypothesis } from '../models/types.ts';
import { FRAME_SAMPLES, type Span, samplesIn } from '../signal/frames.ts';
import type { TimedText } from './words.ts';

/** What is given to a recogniser. */
export interface Clip {
  samples: Float32Array;
  speech: Uint8Array;
  /** Its frames in the window, unless some have been cut out of it. */
  span?: Span;
}

export type TimedHypothesis = TimedText & Pick<Hypothesis, 'isNoSpeech'>;

/** Its times count from the clip's start. */
export type Recognise = (clip: Clip) => Promise<TimedHypothesis> | TimedHypothesis;

export function toClip({ samples, speech }: Clip, span: Span): Clip {
  return { samples: samplesIn(samples, span), speech: speech.subarray(span.start, span.end), span };
}

export function withoutFrames({ samples, speech }: Clip, { start, end }: Span): Clip {
  const length = speech.length - (end - start);
  return {
    samples: samples
      .slice()
      .copyWithin(start * FRAME_SAMPLES, end * FRAME_SAMPLES)
      .subarray(0, length * FRAME_SAMPLES),
    speech: speech.slice().copyWithin(start, end).subarray(0, length),
  };
}
