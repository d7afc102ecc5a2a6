import { Command } from 'commander';
import { packageVersion } from '../package-files.ts';
import { errorMessage } from '../system-errors.ts';
import { backupCommand } from './backup.ts';
import { doctorCommand } from './doctor.ts';
import { keysCommand } from './keys.ts';
import { modelsCommand } from './models.ts';
import { restoreCommand } from './restore.ts';
import { serveCommand } from './serve.ts';
import { transcribeCommand } from './transcribe.ts';
import { usersCommand } from './users.ts';
import { workerCommand } from './worker.ts';

const program = new Command('subrosa').description('A private, self-hosted meeting recorder').version(packageVersion());
for (const command of [
  serveCommand,
  workerCommand,
  transcribeCommand,
  modelsCommand,
  keysCommand,
  usersCommand,
  backupCommand,
  restoreCommand,
  doctorCommand,
]) {
  program.addCommand(command());
}

try {
  await program.parseAsync();
} catch (error) {
  process.stderr.write(`subrosa: ${errorMessage(error)}\n`);
  process.exit(1);
}
