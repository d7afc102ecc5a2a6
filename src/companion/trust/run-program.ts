import { execFile } from 'node:child_process';
import { homedir } from 'node:os';
import { basename } from 'node:path';
import { childEnvironment } from '../../child-environment.ts';

const TIMEOUT_SECONDS = 30;
const TIMEOUT_WITH_USER_SECONDS = 120;

interface Options {
  /** The program opens a dialog and waits for the answer. */
  asksUser?: boolean;
}

/** The program ran, and ended with a failure code. */
class ProgramFailure extends Error {}

/** Gives what the program printed. */
export function runProgram(program: string, args: string[], { asksUser = false }: Options = {}): Promise<string> {
  const seconds = asksUser ? TIMEOUT_WITH_USER_SECONDS : TIMEOUT_SECONDS;
  const options = { env: { ...childEnvironment(), HOME: homedir() }, timeout: seconds * 1000, windowsHide: !asksUser };
  return new Promise((resolve, reject) => {
    execFile(program, args, options, (error, stdout, stderr) => {
      if (!error) return resolve(stdout);
      if (error.killed) return reject(new Error(`${basename(program)} did not finish within ${seconds} seconds`));
      if (typeof error.code !== 'number') return reject(error);
      const complaint = (stderr || stdout).trim().replace(/\s+/g, ' ');
      reject(new ProgramFailure(complaint || `${basename(program)} ended with code ${error.code}`));
    }).stdin?.end();
  });
}

/** For a program whose failure code is its way to say no. */
export function succeeds(run: Promise<unknown>): Promise<boolean> {
  return run.then(
    () => true,
    (error: unknown) => (error instanceof ProgramFailure ? false : Promise.reject(error)),
  );
}
