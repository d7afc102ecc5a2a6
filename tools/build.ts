// Makes dist/. A step is skipped while its inputs are unchanged. Name steps to run only those: `npm run build -- web`.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';

interface Step {
  name: string;
  inputs: string[];
  /** The step runs again when this is missing. */
  output: string;
  run(): void;
}

const STAMPS = 'dist/.stamps';

function filesUnder(path: string): string[] {
  if (!existsSync(path)) return [];
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path).flatMap((name) => filesUnder(join(path, name)));
}

function fingerprint(inputs: string[]): string {
  const hash = createHash('sha256');
  for (const file of inputs.flatMap(filesUnder).sort()) hash.update(file).update(readFileSync(file));
  return hash.digest('hex');
}

function runNode(...args: string[]): void {
  // Output goes to stderr, because `npm pack` prints its result on stdout.
  // Under a test runner's NODE_ENV, Vite would bundle React's development build.
  execFileSync(process.execPath, args, { stdio: ['ignore', 2, 2], env: { ...process.env, NODE_ENV: 'production' } });
}

function removeCodeWithoutSource(): void {
  const otherSteps = ['web', 'models', '.stamps'];
  const folders = readdirSync('dist').filter((name) => !otherSteps.includes(name));
  for (const file of folders.flatMap((name) => filesUnder(join('dist', name)))) {
    const source = join('src', relative('dist', file)).replace(/\.(d\.ts|js)$/, '.ts');
    if (!existsSync(source)) rmSync(file);
  }
}

const steps: Step[] = [
  {
    name: 'code',
    inputs: readdirSync('src')
      .filter((name) => name !== 'web')
      .map((name) => join('src', name))
      .concat('tsconfig.build.json', 'package.json'),
    output: 'dist/cli/subrosa.js',
    run() {
      runNode('node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json');
      removeCodeWithoutSource();
      for (const command of ['subrosa', 'subrosa-companion']) chmodSync(`dist/cli/${command}.js`, 0o755);
    },
  },
  {
    name: 'web',
    inputs: ['src/web', 'src/protocol', 'src/formats', 'vite.config.ts', 'package.json'],
    output: 'dist/web/index.html',
    run: () => runNode('node_modules/vite/bin/vite.js', 'build'),
  },
  {
    name: 'models',
    inputs: ['tools/models', 'src/speech/onnx', 'assets/voice-model.onnx', 'assets/language-probe.json'],
    output: 'dist/models',
    run: () => runNode('--import', 'tsx', 'tools/models/prepare.ts'),
  },
];

const wanted = process.argv.slice(2);
mkdirSync(STAMPS, { recursive: true });
for (const step of steps.filter(({ name }) => wanted.length === 0 || wanted.includes(name))) {
  const stamp = join(STAMPS, step.name);
  const current = fingerprint(step.inputs);
  if (existsSync(step.output) && existsSync(stamp) && readFileSync(stamp, 'utf8') === current) continue;
  console.error(`Building ${step.name}…`);
  rmSync(stamp, { force: true });
  step.run();
  writeFileSync(stamp, current);
}
