// Follows the clock of a stream of packets. FFmpeg looks only at a file's first seconds, and so misses late tracks.
import { type Bytes, concat, slice } from './bytes.ts';
import { refusePastMostParts, type StreamPart } from './parts.ts';

/** Timestamps that leap further are another recording's. */
export const MAX_GAP_SECONDS = 300;
/** Timestamps that go back further have started again. Some video has only the times of showing, which are unordered. */
const MAX_STEP_BACK_SECONDS = { sound: 0.25, video: 1 };
/** How far one stream's packets may lag behind another's in the file. */
const MAX_LAG_SECONDS = 15;
const MAX_FRAME_SECONDS = 1;
/** So many stretches in a row, each shorter than this, mean that the streams do not share a clock. */
const ERRATIC = { stretches: 20, seconds: 0.5 };

export interface Packet {
  id: number;
  kind: 'sound' | 'video';
  /** Seconds on the stream's own clock, at which it is decoded and shown. */
  decodedAt: number;
  shownAt: number;
  /** Its place in the file. */
  start: number;
  end: number;
  /** Differs when the encoding, rate or channels do. Null if the packet does not tell. */
  format: string | null;
  /** Gives what FFmpeg must read before it. Called once the whole file is scanned. */
  headers(): Bytes[];
}

/** Times here run on over a wrap of the timestamps. */
interface Stream {
  first: Packet;
  firstShown: number;
  lastShown: number;
  time: number;
  step: number;
  end: number;
  format: string | null;
}

interface Stretch {
  streams: Map<number, Stream>;
  runsOn: boolean;
}

export class PacketScan {
  readonly #wrapSeconds: number;
  readonly #stretches: Stretch[] = [];
  /** The latest of each id, which takes the rest of a packet even if a new stretch has begun since. */
  readonly #latest = new Map<number, Stream>();
  #clock = { timestamp: 0, time: 0 };
  #isJoined = true;
  #stretchStart = 0;
  #briefInARow = 0;
  #videoCount = 0;
  #soundCount = 0;

  constructor(wrapSeconds: number) {
    this.#wrapSeconds = wrapSeconds;
  }

  /** The next packet belongs to another recording, whatever its timestamp. */
  join(): void {
    this.#isJoined = true;
  }

  /** For the rest of a packet, and for one with no timestamp. */
  extend(id: number, end: number): void {
    const stream = this.#latest.get(id);
    if (stream) stream.end = end;
  }

  add(packet: Packet): void {
    if (this.#briefInARow >= ERRATIC.stretches) return;
    const time = this.#clock.time + this.#since(this.#clock.timestamp, packet.decodedAt);
    const { streams } = this.#stretchFor(packet, time);
    const shown = time + this.#since(packet.decodedAt, packet.shownAt);
    const stream = streams.get(packet.id) ?? this.#open(streams, packet, time, shown);
    if (packet.kind === 'video') stream.firstShown = Math.min(stream.firstShown, shown);
    stream.lastShown = Math.max(stream.lastShown, shown);
    stream.step = Math.min(Math.max(0, time - stream.time), MAX_FRAME_SECONDS);
    stream.time = time;
    stream.end = packet.end;
    // Where frames do not begin with the packets, what looks like a frame's header is chance.
    if (packet.format === null) stream.format = null;
    if (time > this.#clock.time) this.#clock = { timestamp: packet.decodedAt, time };
  }

  /**
   * None if the clock cannot be followed. A part's tracks are in the order of their ids, so that each follows on from
   * its like in the part before.
   */
  parts(bytes: Bytes, format: StreamPart['format']): StreamPart[] {
    if (this.#briefInARow >= ERRATIC.stretches) return [];
    let previousOrigin = 0;
    return this.#stretches.map(({ streams, runsOn }) => {
      const all = [...streams.values()];
      const origin = Math.min(...all.map(({ firstShown }) => firstShown));
      const offset = runsOn ? origin - previousOrigin : null;
      previousOrigin = origin;
      const tracksOf = (kind: Packet['kind']) =>
        all
          .filter(({ first }) => first.kind === kind)
          .map(({ first, firstShown, lastShown, step, end }) => ({
            bytes: concat([...first.headers(), slice(bytes, first.start, end)]),
            id: first.id,
            start: firstShown - origin,
            end: lastShown + step - origin,
          }));
      const tracks = tracksOf('sound').sort((a, b) => a.id - b.id);
      const [video = null] = tracksOf('video').sort((a, b) => b.end - a.end);
      const duration = Math.max(video?.end ?? 0, ...tracks.map(({ end }) => end));
      return { format, tracks, offset, duration, video };
    });
  }

  #since(timestamp: number, later: number): number {
    const difference = later - timestamp;
    return difference - Math.round(difference / this.#wrapSeconds) * this.#wrapSeconds;
  }

  #stretchFor(packet: Packet, time: number): Stretch {
    const current = this.#stretches.at(-1);
    const known = current?.streams.get(packet.id);
    const ahead = time - this.#clock.time;
    const maxLag = this.#isJoined ? MAX_STEP_BACK_SECONDS.video : MAX_LAG_SECONDS;
    const goesBack = known ? time - known.time < -MAX_STEP_BACK_SECONDS[packet.kind] : ahead < -maxLag;
    const runsOn = current !== undefined && !goesBack && ahead <= MAX_GAP_SECONDS;
    const isReformatted = Boolean(known?.format && packet.format && known.format !== packet.format);
    if (runsOn && !isReformatted && !this.#isJoined) return current;

    const stretch = { streams: new Map(), runsOn };
    refusePastMostParts(this.#stretches.push(stretch));
    this.#briefInARow = this.#clock.time - this.#stretchStart < ERRATIC.seconds ? this.#briefInARow + 1 : 0;
    this.#stretchStart = time;
    this.#isJoined = false;
    this.#clock = { timestamp: packet.decodedAt, time };
    return stretch;
  }

  #open(streams: Stretch['streams'], first: Packet, time: number, shown: number): Stream {
    refusePastMostParts(first.kind === 'sound' ? ++this.#soundCount : ++this.#videoCount);
    const { end, format } = first;
    const stream = { first, firstShown: shown, lastShown: shown, time, step: 0, end, format };
    streams.set(first.id, stream);
    this.#latest.set(first.id, stream);
    return stream;
  }
}
