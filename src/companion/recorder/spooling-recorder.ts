import type { Logger } from '../../logging/logger.ts';
import type { AudioDevices, Levels, RecorderState, StartRecording } from '../../protocol/companion.ts';
import { MAX_RECORDING_SECONDS, SAMPLE_RATE } from '../../protocol/limits.ts';
import type { Destination, UploadChannel } from '../backend/upload-channel.ts';
import { CaptureSession } from '../capture/session.ts';
import type { DeviceChoice, Frames, SoundSystem } from '../capture/types.ts';
import { Refusal } from '../refusal.ts';
import type { Spool } from '../spool/spool.ts';
import { Uploader } from '../spool/uploader.ts';
import { diskProblem, SpoolWriter } from '../spool/writer.ts';
import type { Recorder } from './types.ts';

const MAX_RECORDING_FRAMES = MAX_RECORDING_SECONDS * SAMPLE_RATE;
const AT_THE_LIMIT = `The recording was stopped at the limit of ${MAX_RECORDING_SECONDS / 3600} hours.`;
const OUT_OF_ROOM = 'The recording was stopped, because the disk took no more audio.';

function defaultTitle(): string {
  return `Meeting, ${new Date().toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' })}`;
}

/** Joins capture, spool and upload. Commands run one after another. */
export class SpoolingRecorder implements Recorder {
  readonly #sound: SoundSystem;
  readonly #spool: Spool;
  readonly #log: Logger;
  readonly #uploader: Uploader;
  #choice: DeviceChoice;
  /** Of the latest recording. It outlives that while the disk refuses the end of it. */
  #writer: SpoolWriter | null = null;
  #isRecording = false;
  #capture: CaptureSession | null = null;
  #whyStopped: string | null = null;
  #isClosed = false;
  #commands: Promise<unknown> = Promise.resolve();

  constructor(sound: SoundSystem, spool: Spool, log: Logger, choice: DeviceChoice) {
    this.#sound = sound;
    this.#spool = spool;
    this.#log = log;
    this.#choice = choice;
    this.#uploader = new Uploader(spool, log);
  }

  state(): RecorderState {
    const writer = this.#isRecording ? this.#writer : null;
    const waiting = this.#spool.recordings.filter((recording) => this.#uploader.takes(recording));
    return {
      recording: writer && {
        id: writer.recording.manifest.meetingId,
        is_paused: !this.#capture,
        seconds: writer.length / SAMPLE_RATE,
      },
      waiting_seconds: waiting.reduce((sum, { unsentSeconds }) => sum + unsentSeconds, 0),
      problem: this.#writer?.problem ?? this.#capture?.problem ?? this.#whyStopped ?? this.#uploader.problem,
    };
  }

  stranded(): ReturnType<Recorder['stranded']> {
    return this.#spool.recordings
      .filter((recording) => recording.unsentSeconds > 0 && !this.#uploader.takes(recording))
      .map(({ manifest, unsentSeconds, folder }) => ({
        destination: manifest.destination,
        seconds: unsentSeconds,
        folder,
      }));
  }

  levels(): Levels {
    return this.#capture?.levels ?? { mic: 0, system: 0 };
  }

  async listDevices(): Promise<AudioDevices> {
    return (await this.#sound.survey()).devices;
  }

  chooseDevices(choice: DeviceChoice): void {
    this.#choice = choice;
    this.#capture?.checkDevices();
  }

  useChannel(channel: UploadChannel | null): void {
    if (!this.#isClosed) this.#uploader.switchTo(channel);
  }

  start(destination: Destination, { title, shared_microphone, language }: StartRecording): Promise<void> {
    return this.#inTurn(async () => {
      if (this.#isClosed) throw new Refusal('conflict', 'The Companion is quitting.');
      if (this.#isRecording) throw new Refusal('conflict', 'A recording is already running.');
      if (this.#writer?.problem) throw new Refusal('capture_failed', this.#writer.problem);
      const details = {
        destination,
        title: title ?? defaultTitle(),
        sharedMicrophone: shared_microphone ?? false,
        language,
      };
      const recording = await this.#spool.add(details).catch((error: unknown) => {
        throw new Refusal('capture_failed', diskProblem(error));
      });
      const writer = new SpoolWriter(recording, () => this.#uploader.wake());
      try {
        await this.#listen(writer);
      } catch (error) {
        await this.#spool.remove(recording);
        throw error;
      }
      this.#writer = writer;
      this.#isRecording = true;
      this.#whyStopped = null;
      await writer.settle('resting');
    });
  }

  pause(): Promise<void> {
    return this.#inTurn(async () => {
      const writer = this.#currentWriter();
      if (!this.#capture) throw new Refusal('conflict', 'The recording is already paused.');
      await this.#stopListening();
      await writer.settle('resting');
    });
  }

  resume(): Promise<void> {
    return this.#inTurn(async () => {
      const writer = this.#currentWriter();
      if (this.#capture) throw new Refusal('conflict', 'The recording is not paused.');
      await this.#listen(writer);
    });
  }

  stop(): Promise<void> {
    return this.#inTurn(() => this.#end(this.#currentWriter()));
  }

  close(): Promise<void> {
    return this.#inTurn(async () => {
      this.#isClosed = true;
      if (this.#isRecording) await this.#end(this.#currentWriter());
      await this.#writer?.close();
      if (this.#writer?.problem) this.#log.error('The end of a recording is lost, since the disk would not take it');
      await this.#uploader.close();
      await Promise.all(this.#spool.recordings.map((recording) => recording.saveProgress()));
    });
  }

  #inTurn(command: () => Promise<void>): Promise<void> {
    const done = this.#commands.then(command);
    this.#commands = done.catch(() => undefined);
    return done;
  }

  #currentWriter(): SpoolWriter {
    if (!this.#isRecording || !this.#writer) throw new Refusal('conflict', 'Nothing is being recorded.');
    return this.#writer;
  }

  async #listen(writer: SpoolWriter): Promise<void> {
    this.#capture = await CaptureSession.begin({
      sound: this.#sound,
      log: this.#log,
      choice: () => this.#choice,
      onFrames: (frames) => this.#keep(writer, frames),
    });
  }

  async #stopListening(): Promise<void> {
    await this.#capture?.end();
    this.#capture = null;
  }

  #keep(writer: SpoolWriter, { mic, system }: Frames): void {
    const room = MAX_RECORDING_FRAMES - writer.length;
    writer.append({ mic: mic.subarray(0, room), system: system.subarray(0, room) });
    if (this.#whyStopped || (writer.length < MAX_RECORDING_FRAMES && !writer.isMemoryFull)) return;
    this.#whyStopped = writer.isMemoryFull ? OUT_OF_ROOM : AT_THE_LIMIT;
    this.#log.warn(this.#whyStopped);
    void this.#inTurn(async () => {
      if (this.#writer === writer) await this.#end(writer);
    });
  }

  async #end(writer: SpoolWriter): Promise<void> {
    await this.#stopListening();
    this.#isRecording = false;
    await writer.settle('ended');
  }
}
