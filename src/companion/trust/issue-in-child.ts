import { distPath } from '../../package-files.ts';
import type { Pems } from './issue.ts';
import { runProgram } from './run-program.ts';

/** Issues in a short-lived process, whose end takes away both the CA's key (C21) and a large library's memory. */
export async function issueInChild(caName: string): Promise<Pems> {
  return JSON.parse(await runProgram(process.execPath, [distPath('companion', 'trust', 'issue-child.js'), caName]));
}
