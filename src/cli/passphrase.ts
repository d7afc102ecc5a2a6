import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import { readEnvironment } from '../env-file.ts';

/** One reader for all the questions, so that nothing typed between them is shown or lost. */
async function askHidden(questions: string[]): Promise<string[]> {
  const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() });
  const terminal = createInterface({ input: process.stdin, output: nowhere, terminal: true, historySize: 0 });
  const lines = terminal[Symbol.asyncIterator]();
  const answers: string[] = [];
  try {
    for (const question of questions) {
      process.stderr.write(question);
      const { value } = await lines.next();
      process.stderr.write('\n');
      if (!value) throw new Error('No passphrase was given.');
      answers.push(value);
    }
    return answers;
  } finally {
    terminal.close();
  }
}

export async function readPassphrase({ isNew }: { isNew: boolean }): Promise<string> {
  const given = readEnvironment().SUBROSA_BACKUP_PASSPHRASE;
  if (given?.trim()) return given;
  if (!process.stdin.isTTY) {
    throw new Error('There is no terminal to ask for the passphrase on. Set SUBROSA_BACKUP_PASSPHRASE.');
  }
  const [first = '', second = first] = await askHidden(isNew ? ['Passphrase: ', 'Once more: '] : ['Passphrase: ']);
  if (first !== second) throw new Error('The two passphrases differ.');
  return first;
}
