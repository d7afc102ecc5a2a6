import { createRequire } from 'node:module';
import type Sqlite from 'better-sqlite3-multiple-ciphers';
import { packagePath } from '../../package-files.ts';

const require = createRequire(import.meta.url);
let Binding: typeof Sqlite | undefined;

function loadBinding(): typeof Sqlite {
  const chooser: { sqliteForThisNode(): string } = require(packagePath('scripts', 'older-node', 'sqlite.mjs'));
  return require(chooser.sqliteForThisNode());
}

/** The only way to SQLite: importing its package directly would crash Node 20. */
export function newSqlite(path: string, options?: Sqlite.Options): Sqlite.Database {
  Binding ??= loadBinding();
  return new Binding(path, options);
}
