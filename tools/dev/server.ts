import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { withoutSecrets } from '../../scripts/without-secrets.mjs';
import { distPath, packagePath } from '../../src/package-files.ts';

const READY_TEXT = 'Subrosa is running';

/** `subrosa serve`, from dist/, since that is where the server finds its threads and child processes. */
export class DevServer {
  readonly #folder: string;
  readonly #settings: Record<string, string>;
  readonly #children = new Set<ChildProcess>();
  #restarts = Promise.resolve();
  #isRestartWaiting = false;
  #isClosed = false;

  constructor(folder: string, settings: Record<string, string>) {
    this.#folder = folder;
    this.#settings = settings;
    // The server outlives its terminal by design, so nothing else would end it after a crash here.
    process.on('exit', () => {
      for (const child of this.#children) child.kill();
    });
  }

  async start(): Promise<void> {
    // It runs in its own folder, so the checkout's .env is not read.
    const server = this.#runNode([distPath('cli', 'subrosa.js'), 'serve'], this.#folder, this.#settings);
    await new Promise<void>((resolve, reject) => {
      server.stdout?.on('data', (text) => String(text).includes(READY_TEXT) && resolve());
      server.on('exit', () => reject(new Error('The server did not start; the cause is above.')));
    });
  }

  /** Changes that come during a restart share one more. */
  restartSoon(): void {
    if (this.#isRestartWaiting) return;
    this.#isRestartWaiting = true;
    this.#restarts = this.#restarts
      .then(() => this.#rebuildAndRestart())
      .catch((error: Error) => {
        if (!this.#isClosed) console.error(`${error.message} Waiting for the next change.`);
      });
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#stop();
  }

  async #rebuildAndRestart(): Promise<void> {
    this.#isRestartWaiting = false;
    const build = this.#runNode(['--import', 'tsx', 'tools/build.ts', 'code'], packagePath());
    const [exitCode] = await once(build, 'exit');
    if (exitCode !== 0) throw new Error('Building failed; the cause is above.');
    await this.#stop();
    await this.start();
    console.log('The server has restarted.');
  }

  async #stop(): Promise<void> {
    await Promise.all([...this.#children].map((child) => child.kill() && once(child, 'exit')));
  }

  #runNode(args: string[], cwd: string, settings = {}): ChildProcess {
    if (this.#isClosed) throw new Error('Stopped.');
    const env = { ...withoutSecrets(), ...settings };
    const child = spawn(process.execPath, args, { cwd, env, stdio: ['ignore', 'pipe', 'inherit'] });
    this.#children.add(child);
    return child.on('exit', () => this.#children.delete(child));
  }
}
