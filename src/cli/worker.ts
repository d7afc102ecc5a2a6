import { Command } from 'commander';
import { runService } from './service.ts';

function work(): Promise<void> {
  return runService(async (settings, log) => {
    const { startLoneWorker } = await import('../server/worker.ts');
    const worker = await startLoneWorker(settings, log);
    return { welcome: 'The Subrosa worker is waiting for jobs.\n', close: worker.stop };
  });
}

export function workerCommand(): Command {
  return new Command('worker').description('run transcription and the other jobs, without the web app').action(work);
}
