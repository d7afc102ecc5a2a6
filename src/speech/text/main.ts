// The process that runs a text model, whose folder is its argument. It answers each list of texts in turn.
import { errorMessage } from '../../system-errors.ts';
import type { TextReply } from './embedder.ts';
import type { TextEncoder } from './encoder.ts';

let loading: Promise<TextEncoder> | undefined;

async function answer(texts: string[]): Promise<TextReply> {
  try {
    loading ??= import('./encoder.ts').then(({ loadTextEncoder }) => loadTextEncoder(process.argv[2] ?? ''));
    return { vectors: (await loading)(texts) };
  } catch (error) {
    return { failure: errorMessage(error) };
  }
}

process.on('message', async (texts: string[]) => process.send?.(await answer(texts)));
process.on('disconnect', () => process.exit());
// Ctrl-C and service managers signal the whole process group. Dying first would look like a crash to the parent.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => {});
