import type { LiveTrack } from '../../protocol/recordings.ts';
import { createStore } from '../lib/store.ts';
import {
  closeStream,
  DEFAULT_MICROPHONE,
  describeMicrophoneFault,
  listMicrophones,
  openMicrophone,
  openSharedAudio,
} from './devices.ts';
import { Graph } from './graph.ts';
import { type Block, type Report, TRACKS } from './messages.ts';
import { silenceDetector } from './silence.ts';

export interface CaptureState {
  microphones: MediaDeviceInfo[];
  microphoneId: string;
  /** `replaced`: the one in use went away, and the default stands in. */
  microphone: 'opening' | 'on' | 'replaced' | 'failed';
  microphoneFault: string;
  sharing: 'off' | 'on' | 'refused' | 'without-audio' | 'ended';
  silent: LiveTrack[];
  /** The browser is not running the audio thread, so no time is being recorded. */
  isStalled: boolean;
}

/** What the page is listening to: chooses sources, meters them, and replaces those that go away. */
export class Capture {
  readonly graph: Graph;
  readonly levels = createStore({ mic: 0, system: 0 });
  readonly state = createStore<CaptureState>({
    microphones: [],
    microphoneId: DEFAULT_MICROPHONE,
    microphone: 'opening',
    microphoneFault: '',
    sharing: 'off',
    silent: [],
    isStalled: false,
  });
  readonly #isSilent = { mic: silenceDetector(), system: silenceDetector() };
  readonly #closing = new AbortController();
  #microphoneRequests = 0;
  #microphoneGroup: string | undefined;

  constructor(context: AudioContext, onBlock: (block: Block) => void) {
    const onReport = (report: Report): void => {
      if (report.type === 'block') onBlock(report.block);
      if (report.type === 'levels') this.#meter(report.peaks);
    };
    this.graph = new Graph(context, onReport, (isStalled) => this.#set({ isStalled }));
    navigator.mediaDevices.addEventListener('devicechange', () => this.#followDevices(), this.#closing);
  }

  async chooseMicrophone(microphoneId: string, outcome: 'on' | 'replaced' = 'on'): Promise<void> {
    const request = ++this.#microphoneRequests;
    try {
      const stream = await openMicrophone(microphoneId);
      if (request !== this.#microphoneRequests) return closeStream(stream);
      this.graph.connect('mic', stream, () => this.chooseMicrophone(DEFAULT_MICROPHONE, 'replaced'));
      this.#microphoneGroup = stream.getAudioTracks()[0]?.getSettings().groupId;
      this.#isSilent.mic = silenceDetector();
      this.#set({ microphoneId, microphone: outcome });
    } catch (error) {
      if (request !== this.#microphoneRequests) return;
      if (microphoneId !== DEFAULT_MICROPHONE) return this.chooseMicrophone(DEFAULT_MICROPHONE, 'replaced');
      this.#set({ microphoneId, microphone: 'failed', microphoneFault: describeMicrophoneFault(error) });
    }
    // Devices have names only once the microphone is allowed.
    this.#set({ microphones: await listMicrophones() });
  }

  async share(): Promise<void> {
    const stream = await openSharedAudio().catch(() => undefined);
    if (!stream) return this.#set({ sharing: 'refused' });
    if (stream.getAudioTracks().length === 0) {
      closeStream(stream);
      return this.#set({ sharing: 'without-audio' });
    }
    this.graph.connect('system', stream, () => this.#set({ sharing: 'ended' }));
    this.#isSilent.system = silenceDetector();
    this.#set({ sharing: 'on' });
  }

  stopSharing(): void {
    this.graph.disconnect('system');
    this.#set({ sharing: 'off' });
  }

  close(): void {
    this.#closing.abort();
    this.graph.close();
  }

  /** Takes up a microphone that has come back, or a new default, which an open stream does not follow by itself. */
  async #followDevices(): Promise<void> {
    const microphones = await listMicrophones();
    this.#set({ microphones });
    const { microphone, microphoneId } = this.state.get();
    if (microphone === 'opening' || microphoneId !== DEFAULT_MICROPHONE) return;
    if (microphone === 'failed' || microphones[0]?.groupId !== this.#microphoneGroup) {
      await this.chooseMicrophone(DEFAULT_MICROPHONE, microphone === 'replaced' ? microphone : 'on');
    }
  }

  #meter(peaks: Record<LiveTrack, number>): void {
    this.levels.set(peaks);
    const { microphone, sharing, silent: before } = this.state.get();
    const isOn = { mic: microphone === 'on' || microphone === 'replaced', system: sharing === 'on' };
    const silent = TRACKS.filter((track) => isOn[track] && this.#isSilent[track](peaks[track]));
    if (silent.join() !== before.join()) this.#set({ silent });
  }

  #set(changes: Partial<CaptureState>): void {
    this.state.set({ ...this.state.get(), ...changes });
  }
}
