import { once } from 'node:events';
import { chmodSync, rmSync } from 'node:fs';
import { createServer, type Server } from 'node:net';
import { dirname } from 'node:path';
import { createInterface } from 'node:readline';
import { errorCode, errorMessage } from '../../system-errors.ts';
import type { NativeActions } from '../actions.ts';
import { controlAddress } from './address.ts';
import type { ControlReply, ControlRequest } from './client.ts';
import { isHeld, withStartLock } from './start-lock.ts';

const SILENCE_MS = 5000;

async function perform(ready: Promise<NativeActions>, line: string): Promise<ControlReply> {
  try {
    const { action, argument }: ControlRequest = JSON.parse(line);
    const actions = await ready;
    if (!Object.hasOwn(actions, action)) throw new Error('The running Companion is of another version. Restart it.');
    return { result: await Reflect.apply(actions[action], actions, [argument]) };
  } catch (error) {
    return { error: errorMessage(error) };
  }
}

async function listenAlone(server: Server, address: string): Promise<void> {
  try {
    await once(server.listen(address), 'listening');
  } catch (error) {
    if (errorCode(error) !== 'EADDRINUSE') throw error;
    if (await isHeld(address)) throw new Error('The Companion is already running.');
    // Left by one that crashed.
    rmSync(address, { force: true });
    await once(server.listen(address), 'listening');
  }
}

/** Takes the control socket, which also makes this the only Companion on its folder. Requests wait for `ready`. */
export async function serveActions(folder: string, ready: Promise<NativeActions>): Promise<Server> {
  const address = controlAddress(folder);
  const server = createServer((socket) => {
    // One that asks nothing would keep the Companion from quitting.
    socket.on('error', () => {}).setTimeout(SILENCE_MS, () => socket.destroy());
    createInterface(socket)
      .on('error', () => {})
      .once('line', async (line) => socket.setTimeout(0).end(JSON.stringify(await perform(ready, line))));
  });
  if (process.platform === 'win32') {
    // Windows gives a pipe's name to one process only, and frees it when that ends.
    await listenAlone(server, address);
  } else {
    // Otherwise two could both find the socket dead, and the second remove the one that the first has just made.
    await withStartLock(dirname(address), () => listenAlone(server, address));
    chmodSync(address, 0o600);
  }
  return server;
}
