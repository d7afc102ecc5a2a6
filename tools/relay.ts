import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';
import { freePort } from './free-port.ts';

export interface Relay {
  port: number;
  /** The connections that are open now pass nothing more and are never closed, as after a failover. New ones work. */
  silence(): void;
  stop(): void;
}

/** A TCP relay to another port on loopback. It holds what the target sends for `delayMs`, which each round trip gains. */
export async function startRelay(targetPort: number, delayMs = 0): Promise<Relay> {
  const sockets = new Set<Socket>();
  let silencings = 0;

  const server = createServer({ noDelay: true, allowHalfOpen: true }, (near) => {
    const far = connect({ port: targetPort, host: '127.0.0.1', noDelay: true });
    const silencingsBefore = silencings;
    function forward(from: Socket, to: Socket, afterMs: number): void {
      const pass = (step: () => void): void => {
        if (silencings > silencingsBefore) return;
        if (afterMs > 0) setTimeout(step, afterMs);
        else step();
      };
      sockets.add(from);
      from.on('data', (bytes) => pass(() => to.write(bytes)));
      for (const event of ['end', 'error']) from.on(event, () => pass(() => to.end()));
      from.on('close', () => sockets.delete(from));
    }
    forward(near, far, 0);
    forward(far, near, delayMs);
  });
  const port = await freePort();
  await once(server.listen(port, '127.0.0.1'), 'listening');

  return {
    port,
    silence: () => void silencings++,
    stop() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
