import { onTestFinished } from 'vitest';

/** Follows a client's event stream until the current test ends. */
export async function followEvents(client) {
  const { body } = await client.open('GET', '/events');
  const stream = { text: '', hasEnded: false };
  body.on('data', (bytes) => {
    stream.text += bytes;
  });
  body
    .on('error', () => {})
    .on('close', () => {
      stream.hasEnded = true;
    });
  onTestFinished(() => body.destroy());
  return stream;
}
