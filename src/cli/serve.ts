import { Command } from 'commander';
import type { Settings } from '../server/platform/settings.ts';
import type { RunningServer } from '../server/server.ts';
import { runService } from './service.ts';

function nextSteps(settings: Settings, server: RunningServer): string[] {
  const steps = [`Open ${settings.origin} in your browser.`];
  if (settings.tls === 'self-signed') {
    steps.push(
      'The browser will warn that the connection is not private, because the certificate is self-signed.\n' +
        '     Choose "Advanced", then proceed. To be sure, compare its SHA-256 fingerprint with this one:\n' +
        `     ${server.fingerprint}`,
    );
  }
  if (server.isInitialised) return [...steps, 'Sign in.'];
  if (settings.firstRunPassword)
    return [...steps, 'Enter your FIRST_RUN_PASSWORD there, and create the owner account.'];
  return ['There is no owner yet, and setup is off. Stop with Ctrl+C, and start again with FIRST_RUN_PASSWORD set.'];
}

function welcome(settings: Settings, server: RunningServer): string {
  const protocol = settings.tls === 'off' ? 'plain HTTP, for a proxy' : 'HTTPS';
  return [
    `\nSubrosa is running at ${settings.origin}\n`,
    ...nextSteps(settings, server).map((step, index) => `  ${index + 1}. ${step}`),
    `\nListening on ${settings.host} port ${settings.port} (${protocol}). Data is in ${settings.dataDir}\n`,
  ].join('\n');
}

function serve({ worker }: { worker: boolean }): Promise<void> {
  return runService(async (settings, log) => {
    const { startServer } = await import('../server/server.ts');
    const server = await startServer(settings, log, { hasWorker: worker });
    return { welcome: welcome(settings, server), reload: server.reloadCertificate, close: server.close };
  });
}

export function serveCommand(): Command {
  return new Command('serve')
    .description('run the web app, the API and a worker')
    .option('--no-worker', 'leave the jobs to `subrosa worker`')
    .action(serve);
}
