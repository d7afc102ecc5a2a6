import { execFileSync } from 'node:child_process';
import { once } from 'node:events';

function allProcesses() {
  return execFileSync('ps', ['-A', '-o', 'pid=,ppid=,stat=,args='], { encoding: 'utf8' })
    .trim()
    .split('\n')
    .map((line) => /(\d+)\s+(\d+)\s+(\S+)\s+(.*)/.exec(line))
    .filter((fields) => !fields[3].startsWith('Z'))
    .map(([, pid, parent, , command]) => ({ pid: Number(pid), parent: Number(parent), command }));
}

export function childrenOf(pid) {
  return allProcesses().filter(({ parent }) => parent === pid);
}

export function stillRunning(processes) {
  return allProcesses().filter(({ pid }) => processes.some((wanted) => wanted.pid === pid));
}

/** Gathers the output of `program.process`, and resolves with `program` once it says that it is ready. */
export function watchStart(program, readyText) {
  program.exited = once(program.process, 'close');
  let printed = '';
  return new Promise((resolve, reject) => {
    for (const stream of [program.process.stdout, program.process.stderr]) {
      stream.setEncoding('utf8').on('data', (text) => {
        program.output += text;
        printed += text;
        if (printed.includes(readyText)) resolve(program);
      });
    }
    program.exited.then(([code]) => reject(new Error(`Exit ${code}: ${printed}`)));
  });
}

export async function outcomeOf(child) {
  child.stdin.end();
  const [stdout, stderr, [code]] = await Promise.all([
    child.stdout.setEncoding('utf8').toArray(),
    child.stderr.setEncoding('utf8').toArray(),
    once(child, 'close'),
  ]);
  return { code, stdout: stdout.join(''), stderr: stderr.join('') };
}

/** One of them may have ended since it was listed. */
export function signalEach(processes, signal) {
  for (const { pid } of processes) {
    try {
      process.kill(pid, signal);
    } catch (error) {
      if (error.code !== 'ESRCH') throw error;
    }
  }
}
