import { Command } from 'commander';

const NAME_WIDTH = 13;

async function doctor(): Promise<void> {
  const { loadSettings } = await import('../server/platform/settings.ts');
  const { examine } = await import('../server/operations/doctor/examine.ts');
  const failed: string[] = [];
  for await (const [name, { level, text }] of examine(loadSettings())) {
    const mark = level === 'fail' ? 'FAIL' : level;
    process.stdout.write(`${mark.padEnd(4)}  ${name.padEnd(NAME_WIDTH)} ${text.replace(/\s*\n\s*/g, ' ')}\n`);
    if (level === 'fail') failed.push(name.toLowerCase());
  }
  if (failed.length > 0) throw new Error(`These checks failed: ${failed.join(', ')}.`);
}

export function doctorCommand(): Command {
  return new Command('doctor').description('check this installation, and say what to mend').action(doctor);
}
