import type { AudioDevices } from '../../protocol/companion.ts';
import type { LiveTrack } from '../../protocol/recordings.ts';

/** Null stands for the system's default. */
export interface DeviceChoice {
  mic: string | null;
  system: string | null;
}

export interface DeviceSurvey {
  devices: AudioDevices;
  /** The ids of the devices that are the system's defaults now. */
  defaults: Record<LiveTrack, string | null>;
}

export interface StreamListener {
  /** 16 kHz mono. */
  onAudio(samples: Int16Array): void;
  /** The stream ended by itself. */
  onEnd(reason: string): void;
}

export interface Stream {
  /** Whether it may deliver nothing while nothing plays. */
  restsInSilence: boolean;
  close(): Promise<void>;
}

/** An operating system's sound. What cannot work rejects with a `Refusal`. */
export interface SoundSystem {
  survey(): Promise<DeviceSurvey>;
  /** Null is the default device. */
  open(track: LiveTrack, device: string | null, listener: StreamListener): Promise<Stream>;
}

/** The same stretch of time from both tracks. */
export type Frames = Record<LiveTrack, Int16Array>;
