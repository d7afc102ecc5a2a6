// Refuses an import from a higher floor, and a circle of imports among folders. See floors.ts.
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix, sep } from 'node:path';
import { packagePath } from '../src/package-files.ts';
import { findFloorFaults, type Import } from './floor-faults.ts';
import { FLOORS } from './floors.ts';

const RELATIVE_IMPORT = /(?:\bfrom|\bimport\(?)\s*'(\.[^']*)'/g;

function sourcesIn(program: string): string[] {
  return readdirSync(packagePath(program), { recursive: true, encoding: 'utf8' })
    .filter((path) => /\.tsx?$/.test(path))
    .map((path) => path.replaceAll(sep, '/'));
}

function importsOf(program: string, from: string): Import[] {
  const source = readFileSync(join(packagePath(program), from), 'utf8');
  return [...source.matchAll(RELATIVE_IMPORT)]
    .map(([, path = '']) => ({ from, to: posix.join(posix.dirname(from), path) }))
    .filter(({ to }) => !to.startsWith('../'));
}

for (const [program, floors] of Object.entries(FLOORS)) {
  const files = sourcesIn(program);
  const imports = files.flatMap((file) => importsOf(program, file));
  for (const fault of findFloorFaults(floors, files, imports)) {
    console.error(`${program}: ${fault}`);
    process.exitCode = 1;
  }
}
