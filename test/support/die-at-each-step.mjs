// Preloaded into a command, this kills it with SIGKILL just before each kind of change that it has not yet died at.
// Run again and again, the command so gets one step further each time. The file STEPS_DIED_AT lists those steps.
import { appendFileSync, promises as files, readFileSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { Socket } from 'node:net';

const list = process.env.STEPS_DIED_AT;
const diedAt = readFileSync(list, 'utf8').split('\n');

function reach(step) {
  const kind = step.replaceAll(/[\da-f-]{12,}/g, '*');
  if (diedAt.includes(kind)) return;
  appendFileSync(list, `${kind}\n`);
  process.kill(process.pid, 'SIGKILL');
}

for (const name of ['rename', 'rm']) {
  const original = files[name];
  files[name] = (path, ...rest) => {
    reach(`${name} ${path}`);
    return original(path, ...rest);
  };
}

const { open } = files;
files.open = async (path, flags, ...rest) => {
  const file = await open(path, flags, ...rest);
  if (flags === 'ax') reach(`begun ${path}`);
  return file;
};
syncBuiltinESMExports();

let lastStatement;
const { write } = Socket.prototype;
Socket.prototype.write = function (bytes, ...rest) {
  const text = bytes.slice(0, 200).toString();
  const request = /^(PUT|DELETE) \S+/.exec(text)?.[0];
  lastStatement = /(insert into|delete from|update) "\w+"/.exec(text)?.[0] ?? lastStatement;
  if (request) reach(request);
  if (lastStatement && /commit\0|vacuum/.test(text)) reach(`${/commit|vacuum/.exec(text)} after ${lastStatement}`);
  return write.call(this, bytes, ...rest);
};
