import type { AudioDevices, Levels, RecorderState, StartRecording } from '../../protocol/companion.ts';
import type { Destination, UploadChannel } from '../backend/upload-channel.ts';
import type { DeviceChoice } from '../capture/types.ts';

/** A call that does not fit the state, or cannot work, rejects with a `Refusal`. */
export interface Recorder {
  state(): RecorderState;
  /** Spooled audio that belongs to another pairing, or that the server will not take. */
  stranded(): { destination: Destination; seconds: number; folder: string }[];
  levels(): Levels;
  listDevices(): Promise<AudioDevices>;
  /** Takes effect at once, also while recording. */
  chooseDevices(choice: DeviceChoice): void;
  start(destination: Destination, details: StartRecording): Promise<void>;
  pause(): Promise<void>;
  resume(): Promise<void>;
  stop(): Promise<void>;
  /** Sends what the spool holds for this channel's destination, from now on. Null stops all sending. */
  useChannel(channel: UploadChannel | null): void;
  /** Stops a recording, and leaves what is unsent in the spool. */
  close(): Promise<void>;
}
