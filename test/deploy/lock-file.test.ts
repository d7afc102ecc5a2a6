import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/package-files.ts';

test('the lock file tells npm to compile nothing for SQLite, a line that npm drops when it rewrites the file', () => {
  const { packages } = JSON.parse(readFileSync(packagePath('package-lock.json'), 'utf8'));
  expect(packages['node_modules/better-sqlite3-multiple-ciphers']).toMatchObject({ gypfile: false });
});
