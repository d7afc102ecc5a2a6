import { execFile, spawn } from 'node:child_process';
import { promisify } from 'node:util';
import { childEnvironment } from '../../child-environment.ts';
import { SAMPLE_RATE } from '../../protocol/limits.ts';
import type { LiveTrack } from '../../protocol/recordings.ts';
import { errorCode, errorMessage } from '../../system-errors.ts';
import { Refusal } from '../refusal.ts';
import type { DeviceSurvey, SoundSystem, Stream, StreamListener } from './types.ts';

const DEFAULT_DEVICE = { mic: '@DEFAULT_SOURCE@', system: '@DEFAULT_MONITOR@' };
const FINDS_THE_SOUND_SERVER = /^(HOME|XDG_RUNTIME_DIR|XDG_CONFIG_HOME|PULSE_\w+)$/;
const PACTL_TIMEOUT_MS = 5000;

function environment(): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => FINDS_THE_SOUND_SERVER.test(name));
  // The labels in pactl's output are translated otherwise.
  return { ...childEnvironment(), ...Object.fromEntries(inherited), LC_ALL: 'C' };
}

function refusalFor(error: unknown): Refusal {
  return new Refusal(
    'capture_failed',
    errorCode(error) === 'ENOENT'
      ? 'Recording needs the programs parec and pactl. Install the package pulseaudio-utils (libpulse on Arch); it also serves PipeWire.'
      : `PulseAudio or PipeWire does not answer. Is it running? (${errorMessage(error).trim().split('\n').at(-1)})`,
  );
}

async function pactl(...args: string[]): Promise<string> {
  try {
    return (await promisify(execFile)('pactl', args, { env: environment(), timeout: PACTL_TIMEOUT_MS })).stdout;
  } catch (error) {
    throw refusalFor(error);
  }
}

function field(text: string, label: string): string | null {
  return new RegExp(`^\\t?${label}: (.*)$`, 'm').exec(text)?.[1] ?? null;
}

/** Reads the text form, since pactl has JSON only from version 16. */
async function survey(): Promise<DeviceSurvey> {
  const [info, sources] = await Promise.all([pactl('info'), pactl('list', 'sources')]);
  const devices: DeviceSurvey['devices'] = { mic: [], system: [] };
  for (const source of sources.split(/^Source #/m)) {
    const id = field(source, 'Name');
    const track = field(source, 'Monitor of Sink') === 'n/a' ? 'mic' : 'system';
    if (id) devices[track].push({ id, name: field(source, 'Description') ?? id });
  }
  const mic = field(info, 'Default Source');
  const system = field(info, 'Default Sink');
  // With no microphone the default source is the speakers' monitor, and the others' words would pass for the user's.
  return { devices, defaults: { mic: mic === `${system}.monitor` ? null : mic, system } };
}

/** Should this process be killed, parec ends at its next write to the broken pipe. */
function open(track: LiveTrack, device: string | null, listener: StreamListener): Promise<Stream> {
  const format = ['--raw', '--format=s16le', `--rate=${SAMPLE_RATE}`, '--channels=1', '--latency-msec=40'];
  const names = [`--device=${device ?? DEFAULT_DEVICE[track]}`, '--client-name=Subrosa', `--stream-name=${track}`];
  const child = spawn('parec', [...names, ...format], { env: environment(), stdio: ['ignore', 'pipe', 'pipe'] });
  const closed = new Promise((resolve) => child.once('close', resolve));

  let halfSample = Buffer.alloc(0);
  child.stdout.on('data', (chunk: Buffer) => {
    const bytes = Buffer.concat([halfSample, chunk]);
    const samples = Int16Array.from({ length: bytes.length >> 1 }, (_, index) => bytes.readInt16LE(2 * index));
    halfSample = bytes.subarray(samples.byteLength);
    listener.onAudio(samples);
  });
  let complaint = 'parec ended';
  child.stderr.setEncoding('utf8').on('data', (text: string) => {
    complaint = text.trim();
  });
  child.once('close', () => {
    if (!child.killed) listener.onEnd(complaint);
  });

  async function close(): Promise<void> {
    child.kill('SIGKILL');
    await closed;
  }
  return new Promise((resolve, reject) => {
    child.on('error', (error) => reject(refusalFor(error)));
    child.once('spawn', () => resolve({ restsInSilence: false, close }));
  });
}

/** Also serves PipeWire, through its PulseAudio server. */
export const pulseAudio: SoundSystem = { survey, open };
