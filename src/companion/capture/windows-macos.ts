import { SAMPLE_RATE } from '../../protocol/limits.ts';
import type { LiveTrack } from '../../protocol/recordings.ts';
import { errorMessage } from '../../system-errors.ts';
import { Refusal } from '../refusal.ts';
import { loadNativeAudio, type NativeAudioModule, type NativeFormat } from './native-audio-module.ts';
import type { DeviceSurvey, SoundSystem, Stream, StreamListener } from './types.ts';

// Gaps are filled by the recording's clock, so the library must not make up silence by its own.
const OPTIONS = { sampleRate: SAMPLE_RATE, chunkDurationMs: 40, stereo: false, emitSilence: false };

function isUsable({ sampleRate, channelsPerFrame, bitsPerChannel, isFloat }: NativeFormat): boolean {
  return sampleRate === SAMPLE_RATE && channelsPerFrame === 1 && bitsPerChannel === (isFloat ? 32 : 16);
}

function toSamples(data: Buffer, { isFloat }: NativeFormat): Int16Array {
  if (!isFloat) return Int16Array.from({ length: data.length >> 1 }, (_, index) => data.readInt16LE(2 * index));
  return Int16Array.from({ length: data.length >> 2 }, (_, index) =>
    Math.round(32_767 * Math.max(-1, Math.min(1, data.readFloatLE(4 * index)))),
  );
}

/** The library cannot pick an output device, so system audio has only the default. */
function survey(native: NativeAudioModule): DeviceSurvey {
  const inputs = native.listAudioDevices().filter(({ isInput }) => isInput);
  return {
    devices: { mic: inputs.map(({ id, name }) => ({ id, name })), system: [] },
    defaults: { mic: native.getDefaultInputDevice(), system: native.getDefaultOutputDevice() },
  };
}

async function open(
  native: NativeAudioModule,
  track: LiveTrack,
  device: string | null,
  listener: StreamListener,
): Promise<Stream> {
  await (track === 'mic' ? native.ensureMicrophonePermission() : native.ensureSystemAudioPermission());
  const recorder =
    track === 'mic'
      ? new native.MicrophoneRecorder({ ...OPTIONS, deviceId: device ?? undefined })
      : new native.SystemAudioRecorder(OPTIONS);
  recorder.on('data', ({ data }) => {
    const format = recorder.getMetadata();
    if (!format) return;
    if (isUsable(format)) listener.onAudio(toSamples(data, format));
    else listener.onEnd(`it gives ${format.channelsPerFrame} channels at ${format.sampleRate} Hz`);
  });
  recorder.on('error', (error) => listener.onEnd(error.message));
  recorder.on('stop', () => listener.onEnd('the system stopped it'));
  await recorder.start();
  return { restsInSilence: track === 'system', close: () => recorder.stop() };
}

/** WASAPI on Windows and Core Audio on macOS, both through native-audio-node. */
export function nativeAudio(load = loadNativeAudio): SoundSystem {
  async function using<T>(action: (native: NativeAudioModule) => T | Promise<T>): Promise<T> {
    try {
      return await action(await load());
    } catch (error) {
      throw new Refusal('capture_failed', errorMessage(error));
    }
  }
  return {
    survey: () => using(survey),
    open: (track, device, listener) => using((native) => open(native, track, device, listener)),
  };
}
