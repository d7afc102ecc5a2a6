import type { Logger } from '../../logging/logger.ts';
import { soundSystem } from '../capture/index.ts';
import type { DeviceChoice } from '../capture/types.ts';
import { Spool } from '../spool/spool.ts';
import { SpoolingRecorder } from './spooling-recorder.ts';
import type { Recorder } from './types.ts';

interface RecorderOptions {
  /** The spool's own folder, which no other process may be using. */
  folder: string;
  log: Logger;
  devices: DeviceChoice;
}

export async function openRecorder({ folder, log, devices }: RecorderOptions): Promise<Recorder> {
  return new SpoolingRecorder(soundSystem(), await Spool.open(folder, log), log, devices);
}
