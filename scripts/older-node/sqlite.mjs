// SQLite's ready-made binaries need Node-API 10, which came with Node 22.14. Before, an older binding is compiled.
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, mkdtempSync, realpathSync, renameSync, rmSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { withoutSecrets } from '../without-secrets.mjs';

const BINDING = 'better-sqlite3-multiple-ciphers';
const HERE = dirname(fileURLToPath(import.meta.url));
const COMPILED = join(HERE, `compiled-${process.platform}-${process.arch}-${process.versions.modules}`);
const NODE_FOLDER = dirname(realpathSync(process.execPath));
// An npm that runs this script hands down its own settings, and these would send the installation elsewhere.
const OUTER_SETTINGS = /^npm_config_(global|location|local_prefix|prefix|allow_scripts|ignore_scripts|nodedir)$/i;

/** @returns {NodeJS.ProcessEnv} */
function compilerEnvironment() {
  const inherited = Object.entries(withoutSecrets()).filter(([name]) => !OUTER_SETTINGS.test(name));
  const hasHeaders = existsSync(join(NODE_FOLDER, '..', 'include', 'node', 'node.h'));
  return {
    JOBS: 'max',
    ...Object.fromEntries(inherited),
    PATH: `${NODE_FOLDER}${delimiter}${process.env.PATH}`,
    npm_config_build_from_source: 'true',
    // Otherwise node-gyp downloads them. It has to on Windows, where Node comes without.
    ...(hasHeaders && { npm_config_nodedir: dirname(NODE_FOLDER) }),
  };
}

/** The folder gets its name only once it is whole, so that a killed or simultaneous run does no harm. */
function compile() {
  const draft = mkdtempSync(join(HERE, 'compiled-draft-'));
  try {
    for (const name of ['package.json', 'package-lock.json']) cpSync(join(HERE, name), join(draft, name));
    console.error(`Compiling SQLite for Node ${process.version}. It takes a few minutes, once; Node 24 needs none.`);
    const { status } = spawnSync('npm ci --ignore-scripts=false --no-audit --no-fund --loglevel=error', {
      cwd: draft,
      env: compilerEnvironment(),
      shell: true,
      stdio: ['ignore', 2, 2],
    });
    if (status !== 0) throw new Error('it takes npm, Python 3, make and a C++ compiler');
    // The service may run as another user than the one who installed it.
    chmodSync(draft, 0o755);
    if (!existsSync(COMPILED)) renameSync(draft, COMPILED);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

/**
 * The name to load SQLite by on this Node. Where it must be compiled and has not been, that happens now.
 * @returns {string}
 */
export function sqliteForThisNode() {
  if (Number(process.versions.napi) >= 10) return BINDING;
  try {
    if (!existsSync(COMPILED)) compile();
  } catch (error) {
    const cause = error instanceof Error ? error.message : error;
    throw new Error(`SQLite could not be compiled for Node ${process.version}: ${cause}. Node 24 needs no compiling.`);
  }
  return join(COMPILED, 'node_modules', BINDING);
}
