// Installs and builds whatever is missing or stale. Plain JavaScript, because it runs before anything is installed.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { sqliteForThisNode } from './older-node/sqlite.mjs';
import { withoutSecrets } from './without-secrets.mjs';

const INSTALL_STAMP = 'node_modules/.subrosa-installed';

/**
 * @param {string} message
 * @returns {never}
 */
function fail(message) {
  console.error(`subrosa: ${message}`);
  process.exit(1);
}

/**
 * @param {string[]} args
 * @returns {boolean} whether Node ran them without failing
 */
function runNode(args) {
  return spawnSync(process.execPath, args, { env: withoutSecrets(), stdio: 'inherit' }).status === 0;
}

/** @returns {boolean} */
function isInstalled() {
  if (existsSync(INSTALL_STAMP)) return readFileSync(INSTALL_STAMP, 'utf8') === wanted;
  // Someone ran `npm install` themselves. npm writes that list last, and the build tool shows that it left out nothing.
  return existsSync('node_modules/.package-lock.json') && existsSync('node_modules/tsx');
}

const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 19)) fail(`Node 20.19 or newer is needed; this is ${process.version}.`);

const lockHash = createHash('sha256').update(readFileSync('package-lock.json')).digest('hex');
const wanted = `${lockHash} ${process.platform} ${process.arch}`;

if (!isInstalled()) {
  const npm = process.env.npm_execpath ?? fail('Run this through npm: `npm start` or `npm test`.');
  console.error('Installing packages…');
  // No package needs its install script, and some versions of npm would start node-gyp for SQLite all the same.
  if (!runNode([npm, 'ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'])) {
    fail('Installing failed; the cause is above.');
  }
}
writeFileSync(INSTALL_STAMP, wanted);

if (!runNode(['--import', 'tsx', 'tools/build.ts'])) fail('Building failed; the cause is above.');

try {
  sqliteForThisNode();
} catch (error) {
  fail(error instanceof Error ? error.message : String(error));
}
