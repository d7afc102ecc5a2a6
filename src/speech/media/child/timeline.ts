import { SAMPLE_RATE } from '../../../protocol/limits.ts';

export const BLOCK_FRAMES = SAMPLE_RATE / 4;
/** Once a track is ten seconds of sound ahead, the others are taken to be silent until then. Silence takes no room. */
const MAX_WAITING_BLOCKS = 40;

interface Lane {
  channels: number;
  /** The frame after its last sound. */
  end: number;
  /** By their number on the timeline. */
  blocks: Map<number, Float32Array[]>;
}

function silence(channels: number): Float32Array[] {
  return Array.from({ length: channels }, () => new Float32Array(BLOCK_FRAMES));
}

/** Sets the sound of several tracks side by side, each in a lane of channels, and gives it out in blocks. */
export class Timeline {
  readonly #lanes: Lane[];
  readonly #onBlock: (block: Float32Array[]) => void;
  #nextBlock = 0;

  constructor(laneChannels: number[], onBlock: (block: Float32Array[]) => void) {
    this.#lanes = laneChannels.map((channels) => ({ channels, end: 0, blocks: new Map() }));
    this.#onBlock = onBlock;
  }

  /** The frame after the last sound in any lane. */
  get end(): number {
    return Math.max(...this.#lanes.map(({ end }) => end));
  }

  /** The first frame at which a lane can take sound. */
  freeFrom(lane: number): number {
    return Math.max(this.#lanes[lane]?.end ?? 0, this.#nextBlock * BLOCK_FRAMES);
  }

  /** Puts interleaved samples at frame `at`, or as soon after it as there is room. Mono goes to all of the lane. */
  place(laneNumber: number, at: number, samples: Float32Array, channels: number): void {
    const lane = this.#lanes[laneNumber];
    if (!lane) throw new RangeError(`There is no lane ${laneNumber}.`);
    const frames = Math.floor(samples.length / channels);
    lane.end = Math.max(at, this.freeFrom(laneNumber));
    for (let done = 0; done < frames; ) {
      const [number, offset] = [Math.floor(lane.end / BLOCK_FRAMES), lane.end % BLOCK_FRAMES];
      const block = lane.blocks.get(number) ?? silence(lane.channels);
      lane.blocks.set(number, block);
      const count = Math.min(frames - done, BLOCK_FRAMES - offset);
      for (const [index, channel] of block.entries()) {
        const source = channels === 1 ? 0 : index;
        if (source < channels)
          copy(samples.subarray(done * channels + source), channels, channel.subarray(offset, offset + count));
      }
      done += count;
      lane.end += count;
    }
    const isComplete = (): boolean => this.#lanes.every(({ end }) => end >= (this.#nextBlock + 1) * BLOCK_FRAMES);
    while (isComplete() || lane.blocks.size > MAX_WAITING_BLOCKS) this.#giveOut(BLOCK_FRAMES);
  }

  finish(): void {
    for (let left = this.end - this.#nextBlock * BLOCK_FRAMES; left > 0; left -= BLOCK_FRAMES) {
      this.#giveOut(Math.min(left, BLOCK_FRAMES));
    }
  }

  #giveOut(frames: number): void {
    const number = this.#nextBlock++;
    const block = this.#lanes.flatMap(({ blocks, channels }) => blocks.get(number) ?? silence(channels));
    for (const { blocks } of this.#lanes) blocks.delete(number);
    this.#onBlock(frames === BLOCK_FRAMES ? block : block.map((channel) => channel.slice(0, frames)));
  }
}

function copy(interleaved: Float32Array, stride: number, channel: Float32Array): void {
  for (let frame = 0; frame < channel.length; frame++) {
    const sample = interleaved[frame * stride] ?? 0;
    // One NaN or infinity in a damaged file would spoil every running level after it.
    channel[frame] = Number.isFinite(sample) ? sample : 0;
  }
}
