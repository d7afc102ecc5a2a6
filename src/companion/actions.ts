import type { AudioDevices, LocalStatus } from '../protocol/companion.ts';
import type { DeviceChoice } from './capture/types.ts';

export interface NativeStatus extends LocalStatus {
  paired: boolean;
  /** The paired server's origin. */
  backend: string | null;
  username: string | null;
  /** The live pairing code, as XXXX-XXXX. */
  pairing_code: string | null;
  /** True until the user has answered whether the browser should trust the local certificate. */
  is_first_run: boolean;
  devices: DeviceChoice;
  /** Sentences that the user should see, such as that secrets are in a plain file. */
  warnings: string[];
}

/**
 * What only the tray and the commands can do; no page can (C3). Arguments and results are JSON.
 * Where the result is a list of strings, those are sentences that say what was done and what is left to do.
 */
export interface NativeActions {
  status(): Promise<NativeStatus>;
  /** Gives a fresh code, which ends any earlier one. */
  startPairing(): Promise<string>;
  record(command: 'start' | 'pause' | 'resume' | 'stop'): Promise<void>;
  listDevices(): Promise<AudioDevices>;
  chooseDevices(choice: Partial<DeviceChoice>): Promise<void>;
  /** Ends the first run without touching any trust store. */
  declineTrust(): Promise<void>;
  /** Also the first run's "yes". */
  repair(): Promise<string[]>;
  enableFirefox(): Promise<string[]>;
  disconnect(): Promise<string[]>;
  /** Disconnects, and also removes the trust entries and the certificate. */
  uninstall(): Promise<string[]>;
  quit(): Promise<void>;
}
