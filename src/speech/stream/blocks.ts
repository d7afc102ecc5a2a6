import type { VoiceActivity } from '../signal/activity.ts';
import { FRAME_SAMPLES, isSilent, type Span, toFrames } from '../signal/frames.ts';
import { SampleBuffer } from './sample-buffer.ts';

// The detector starts afresh on each block. It needs a moment to settle, and another to confirm that speech began.
export const LEAD_IN = toFrames(1);
export const LEAD_OUT = toFrames(0.25);

/** Frames of the recording. `samples` also holds a little on each side of them. */
export interface Block extends Span {
  samples: Int16Array;
}

export interface ScannedBlock extends Span, VoiceActivity {
  samples: Int16Array;
}

export function copyBlock(buffer: SampleBuffer, { start, end }: Span): Block {
  return { start, end, samples: buffer.copy((start - LEAD_IN) * FRAME_SAMPLES, (end + LEAD_OUT) * FRAME_SAMPLES) };
}

/**
 * Cuts sounds that run side by side on a fixed grid, however the samples arrive. A sound may join later.
 */
export async function* toBlocks(chunks: AsyncIterable<Int16Array[]>, frames: number): AsyncIterable<Block[]> {
  const buffers: SampleBuffer[] = [];
  let [start, sampleCount] = [0, 0];
  const take = (end: number): Block[] => {
    const blocks = buffers.map((buffer) => copyBlock(buffer, { start, end }));
    start = end;
    return blocks;
  };
  for await (const sounds of chunks) {
    for (const [index, samples] of sounds.entries()) {
      buffers[index] ??= new SampleBuffer(sampleCount);
      buffers[index].push(samples);
    }
    sampleCount += sounds[0]?.length ?? 0;
    while (sampleCount >= (start + frames + LEAD_OUT) * FRAME_SAMPLES) yield take(start + frames);
    for (const buffer of buffers) buffer.forgetBefore((start - LEAD_IN) * FRAME_SAMPLES);
  }
  const last = Math.ceil(sampleCount / FRAME_SAMPLES);
  while (start < last) yield take(Math.min(last, start + frames));
}

export function withoutMargins({ start, end, samples }: Block, { speech, levels }: VoiceActivity): ScannedBlock {
  return {
    start,
    end,
    samples: samples.subarray(LEAD_IN * FRAME_SAMPLES, -LEAD_OUT * FRAME_SAMPLES),
    speech: speech.subarray(LEAD_IN, -LEAD_OUT),
    levels: levels.subarray(LEAD_IN, -LEAD_OUT),
  };
}

export function asSilent(block: Block): ScannedBlock {
  const frames = block.samples.length / FRAME_SAMPLES;
  return withoutMargins(block, { speech: new Uint8Array(frames), levels: new Float32Array(frames) });
}

/** Digital silence is not worth the detector's time. */
export async function scan(
  block: Block,
  detect: (samples: Int16Array) => Promise<VoiceActivity>,
): Promise<ScannedBlock> {
  const silent = asSilent(block);
  return isSilent(silent.samples) ? silent : withoutMargins(block, await detect(block.samples));
}
