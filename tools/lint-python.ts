// Ruff and mypy, from an environment in the tools' cache. With --fix, Ruff mends and formats what it can.
import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { packagePath } from '../src/package-files.ts';
import { pythonIn, runPython } from './python.ts';
import { cachedFolder, versionedName } from './tool-cache.ts';

const CHECKERS = packagePath('tools', 'lint-requirements.txt');
const TRAINING = packagePath('tools', 'voice-model', 'requirements.txt');
/** Only PyTorch's types are read, and its wheel for macOS has them without the code for GPUs. */
const SMALL_WHEEL = ['--no-deps', '--only-binary=:all:', '--platform=macosx_14_0_arm64'];

const environment = await cachedFolder(versionedName('python-lint', [CHECKERS, TRAINING]), (folder) => {
  console.error('Installing Ruff and mypy…');
  runPython(['-m', 'venv', folder]);
  const install = (...args: string[]): void => {
    execFileSync(pythonIn(folder), ['-m', 'pip', 'install', '--quiet', '--no-compile', ...args], { stdio: 'inherit' });
  };
  install('--requirement', CHECKERS);
  install('--constraint', TRAINING, '--target', join(folder, 'types'), ...SMALL_WHEEL, 'torch');
});

const isFixing = process.argv.includes('--fix');
const checks = [
  ['ruff', 'check', '--no-cache', ...(isFixing ? ['--fix'] : [])],
  ['ruff', 'format', '--no-cache', ...(isFixing ? [] : ['--diff'])],
  ['mypy', '--cache-dir', join(environment, 'mypy-cache')],
];
const env = { ...process.env, PYTHONPATH: join(environment, 'types') };
for (const check of checks) {
  const { status, error } = spawnSync(pythonIn(environment), ['-m', ...check], {
    cwd: packagePath(),
    env,
    stdio: 'inherit',
  });
  if (error) console.error(`${error.message}. Delete ${environment}, and try again.`);
  if (status !== 0) process.exitCode = 1;
}
