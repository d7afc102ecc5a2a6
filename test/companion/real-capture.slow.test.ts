import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, rmSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { Timeline } from '../../src/companion/capture/timeline.ts';
import { openRecorder } from '../../src/companion/recorder/index.ts';
import { createLogger } from '../../src/logging/logger.ts';
import { packagePath } from '../../src/package-files.ts';
import { sharedServer } from '../support/lifetimes.ts';
import { childrenOf, stillRunning } from '../support/processes.ts';
import { describeWithPulse, startPulse } from '../support/pulse.ts';
import { temporaryFolder } from '../support/server.ts';

test('clocks that are 300 ppm fast and slow stay in step for three hours, through jitter', () => {
  const jitter = fc.sample(fc.noBias(fc.nat(60)), { seed: 5, numRuns: 997 });
  const [plain, marked] = [new Int16Array(640).fill(1), new Int16Array(640).fill(1).fill(2, 0, 320)];
  const timeline = new Timeline(0);
  const clocks = [
    { track: 'mic', chunkMs: 40 / 1.0003, chunks: 0, marks: [], zeros: 0, last: 0 },
    { track: 'system', chunkMs: 40 / 0.9997, chunks: 0, marks: [], zeros: 0, last: 0 },
  ];
  let position = 0;
  for (let now = 0; now < 3 * 3_600_000; now += 5) {
    for (const clock of clocks) {
      const delay = () => (clock.chunks % 500 === 499 ? 300 : jitter[clock.chunks % jitter.length]);
      while ((clock.chunks + 1) * clock.chunkMs + delay() <= now) {
        timeline.deliver(clock.track, clock.chunks++ % 1500 === 750 ? marked : plain, now);
      }
    }
    if (now % 100 !== 0) continue;
    const frames = timeline.tick(now);
    for (const clock of clocks) {
      const samples = frames[clock.track];
      if (samples.includes(2) && clock.last !== 2) clock.marks.push((position + samples.indexOf(2)) / 16);
      if (position > 16_000 && samples.includes(0)) clock.zeros++;
      clock.last = samples.at(-1) ?? clock.last;
    }
    position += frames.mic.length;
  }
  for (const { marks, chunkMs, zeros } of clocks) {
    const errors = marks.map((ms, minute) => Math.abs(ms - (1500 * minute + 750) * chunkMs));
    expect({ marks: marks.length, zeros }).toEqual({ marks: 180, zeros: 0 });
    expect(Math.max(...errors)).toBeLessThan(25);
  }
});

describeWithPulse('recording from PulseAudio to a real server', () => {
  const shared = sharedServer();
  const devices = { mic: null, system: null };
  const RAMP = 16_000;
  let pulse;
  let folder;
  let destination;

  beforeEach(async () => {
    pulse = await startPulse();
    folder = temporaryFolder();
    destination = { origin: shared.server.origin, userId: shared.owner.user.id };
    for (const [name, value] of Object.entries(pulse.env)) vi.stubEnv(name, value);
  });
  afterEach(async () => {
    vi.unstubAllEnvs();
    await pulse.stop();
  });

  async function connectedRecorder() {
    const recorder = await openRecorder({ folder, log: createLogger('silent'), devices });
    // biome-ignore lint/correctness/useHookAtTopLevel: a method, not a React hook
    recorder.useChannel({ destination, send: (method, path, body) => shared.owner.send(method, path, body) });
    onTestFinished(() => recorder.close().finally(() => rmSync(folder, { recursive: true })));
    return recorder;
  }

  /** A second in which every sample is different, so that each can be found again. */
  const ramp = (sign) => Buffer.from(Int16Array.from({ length: RAMP }, (_, index) => sign * (index + 1)).buffer);

  async function expectRamp(id, track, sign) {
    const bytes = await shared.owner.samples(id, track);
    const all = Array.from({ length: bytes.length / 2 }, (_, index) => sign * bytes.readInt16LE(2 * index));
    const sound = all.filter((sample) => sample !== 0);
    expect(sound.every((sample, index) => sample >= (sound[index - 1] ?? 1))).toBe(true);
    // Drift correction drops at most one sample in a hundred.
    expect(new Set(sound).size).toBeGreaterThanOrEqual(0.99 * RAMP);
  }

  async function pauseAndSend(recorder) {
    const { seconds } = recorder.state().recording;
    await expect.poll(() => recorder.state().recording.seconds).toBeGreaterThan(seconds + 0.5);
    await recorder.pause();
    await expect.poll(() => recorder.state().waiting_seconds).toBe(0);
    return recorder.state().recording;
  }

  const listeners = () => childrenOf(process.pid).filter(({ command }) => command.startsWith('parec'));
  const listensTo = (device) =>
    expect
      .poll(() =>
        listeners()
          .map(({ command }) => command)
          .join(),
      )
      .toContain(device);

  test('each device lands in its own track, although the server is down for a while', async () => {
    const recorder = await connectedRecorder();
    await shared.server.kill();
    await recorder.start(destination, {});
    const playing = Promise.all([pulse.play('mic', ramp(1)), pulse.play('system', ramp(-1))]);
    await expect.poll(() => Math.min(...Object.values(recorder.levels()))).toBeGreaterThan(0.1);
    await playing;
    expect(recorder.state().problem).toContain('kept on this computer');
    await shared.server.start();

    const { id, seconds } = await pauseAndSend(recorder);
    expect(listeners()).toEqual([]);
    await expectRamp(id, 'mic', 1);
    await expectRamp(id, 'system', -1);
    await recorder.stop();
    await expect.poll(() => readdirSync(folder)).toEqual([]);
    expect(recorder.state()).toEqual({ recording: null, waiting_seconds: 0, problem: null });
    const title = expect.stringContaining(String(new Date().getFullYear()));
    expect(await shared.owner.recording(id)).toMatchObject({ title, duration: seconds, takes_audio: false });
  });

  test('a chosen device that is unplugged gives way to the default, and a dead listener is replaced', async () => {
    const unplug = await pulse.addSink('headset');
    const recorder = await connectedRecorder();
    expect((await recorder.listDevices()).system.map(({ id }) => id)).toContain('headset.monitor');
    await recorder.start(destination, {});
    recorder.chooseDevices({ mic: 'headset.monitor', system: null });
    await listensTo('headset.monitor');
    await unplug();
    await listensTo('@DEFAULT_SOURCE@');
    expect(recorder.state().problem).toContain('the default one is recorded');

    recorder.chooseDevices(devices);
    for (const { pid } of listeners()) process.kill(pid, 'SIGKILL');
    await expect.poll(() => recorder.state().problem).toContain('cannot be recorded');
    await expect.poll(() => recorder.state().problem).toBeNull();
    await pulse.play('mic', ramp(1));
    await expectRamp((await pauseAndSend(recorder)).id, 'mic', 1);
  });

  test('system audio follows the default output, and never passes for a missing microphone', async () => {
    const recorder = await connectedRecorder();
    await recorder.start(destination, {});
    await pulse.pactl('set-default-sink', 'microphone');
    await expect
      .poll(() => recorder.state().problem)
      .toBe('The microphone cannot be recorded: there is no such device.');
    await expect.poll(() => pulse.pactl('list', 'short', 'source-outputs')).toMatch(/^[^\n]+$/);
    await pulse.play('microphone', ramp(-1));
    const { id } = await pauseAndSend(recorder);
    await expectRamp(id, 'system', -1);
    expect((await shared.owner.samples(id, 'mic')).some((byte) => byte !== 0)).toBe(false);
  });

  test('with no sound server, starting is refused', async () => {
    await pulse.stop();
    const recorder = await connectedRecorder();
    await expect(recorder.start(destination, {})).rejects.toThrow('PulseAudio or PipeWire does not answer');
  });

  test('a killed process loses at most a second, leaves no listener, and its meeting is finished later', async () => {
    const script = `
      import { openRecorder } from '${pathToFileURL(packagePath('src/companion/recorder/index.ts'))}';
      const { destination, ...options } = JSON.parse(process.argv[1]);
      const recorder = await openRecorder({ ...options, log: console });
      await recorder.start(destination, {});
      setInterval(() => console.log(JSON.stringify(recorder.state().recording)), 20);`;
    const args = [
      '--import=tsx',
      '--input-type=module',
      '-e',
      script,
      JSON.stringify({ folder, devices, destination }),
    ];
    const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
    onTestFinished(() => child.kill('SIGKILL'));
    let last;
    createInterface(child.stdout).on('line', (line) => {
      last = JSON.parse(line);
    });
    await expect.poll(() => last?.seconds).toBeGreaterThan(3);
    const children = childrenOf(child.pid).filter(({ command }) => command.startsWith('parec'));
    expect(children).toHaveLength(2);
    child.kill('SIGKILL');
    await once(child, 'close');
    await expect.poll(() => stillRunning(children)).toEqual([]);

    await connectedRecorder();
    await expect.poll(() => readdirSync(folder)).toEqual([]);
    const meeting = await shared.owner.recording(last.id);
    expect(meeting).toMatchObject({ takes_audio: false, warning: null });
    // Up to half a second more had been heard, but not yet counted.
    expect(meeting.duration).toBeGreaterThan(last.seconds - 0.5);
  });
});
