import { spawn } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, relative } from 'node:path';
import { distPath } from '../../src/package-files.ts';
import { freePort } from '../../tools/free-port.ts';
import { connectTo } from '../../tools/open-database.ts';
import { Client } from './client.ts';
import { filesUnder, unlessGone } from './files.ts';
import { createDatabase, dropDatabase, everyRow, runSql } from './postgres.ts';
import { outcomeOf, watchStart } from './processes.ts';
import { s3At } from './s3.ts';

export const FIRST_RUN_PASSWORD = 'first-run sécret 密码 voilà';
export const OWNER = { username: 'owner', password: 'plum orchard at dusk' };

/** True in the `postgres` project, where each server gets a PostgreSQL database, and S3 for its audio. */
export const ON_POSTGRES = Boolean(process.env.SUBROSA_TEST_STORES);
const STORES = ON_POSTGRES && JSON.parse(process.env.SUBROSA_TEST_STORES);

/** In the `postgres` project: the URL of a new database. It has no rows, and unless `isBlank`, the tables. */
export function newDatabase({ isBlank = false } = {}) {
  return createDatabase(STORES.postgresUrl, isBlank ? undefined : STORES.template);
}

export { freePort };

export function temporaryFolder() {
  return mkdtempSync(join(tmpdir(), 'subrosa-test-'));
}

/** A real `subrosa serve` process, with its own port and data folder. */
export class TestServer {
  /** All that it has printed, over restarts. */
  output = '';
  dataDir = temporaryFolder();
  args = ['serve'];
  launcher = [process.execPath, distPath('cli', 'subrosa.js')];

  /** Not yet started. A setting given as `undefined` is left unset. */
  static async create(settings = {}) {
    const server = new TestServer();
    server.port = await freePort();
    server.settings = { FIRST_RUN_PASSWORD, SUBROSA_DATA_DIR: server.dataDir, SUBROSA_PORT: server.port };
    if (ON_POSTGRES && !('DATABASE_URL' in settings)) {
      server.ownDatabase = newDatabase();
      Object.assign(
        server.settings,
        { DATABASE_URL: server.ownDatabase },
        s3At(STORES.s3).settingsFor(basename(server.dataDir)),
      );
    }
    Object.assign(server.settings, settings);
    return server;
  }

  get url() {
    return `${this.settings.SUBROSA_TLS === 'off' ? 'http' : 'https'}://localhost:${this.port}`;
  }

  get origin() {
    return this.settings.WEB_APP_URL ?? `https://localhost:${this.port}`;
  }

  get certificate() {
    if (this.settings.SUBROSA_TLS === 'off') return undefined;
    return readFileSync(this.settings.SUBROSA_TLS_CERT ?? join(this.dataDir, 'tls', 'cert.pem'), 'utf8');
  }

  #spawn(args) {
    const env = { PATH: process.env.PATH, ...this.settings };
    const [program, ...before] = this.launcher;
    return spawn(program, [...before, ...args], { env, cwd: this.dataDir });
  }

  /** Rejects with what the server printed if it stops instead. */
  start() {
    this.process = this.#spawn(this.args);
    return watchStart(this, this.args[0] === 'worker' ? 'waiting for jobs' : 'Listening on');
  }

  async kill(signal = 'SIGTERM') {
    this.process?.kill(signal);
    return this.exited;
  }

  async restart(settings = {}, signal = 'SIGTERM') {
    await this.kill(signal);
    Object.assign(this.settings, settings);
    return this.start();
  }

  /** Ends it and removes its data. */
  async stop() {
    await this.kill();
    rmSync(this.dataDir, { recursive: true, force: true, maxRetries: 3 });
    if (this.ownDatabase) dropDatabase(this.ownDatabase);
  }

  /** Runs another `subrosa` command on the same installation. */
  command(args) {
    return outcomeOf(this.#spawn(args));
  }

  /** Runs one statement on the server's database. */
  sql(statement, ...values) {
    if (this.settings.DATABASE_URL) return runSql(this.settings.DATABASE_URL, statement, ...values);
    const db = connectTo(this.dataDir, this.settings.DATA_ENCRYPTION_KEY);
    try {
      const prepared = db.prepare(statement);
      return prepared.reader ? prepared.all(...values) : prepared.run(...values);
    } finally {
      db.close();
    }
  }

  #objects() {
    const { SUBROSA_S3_ENDPOINT, SUBROSA_S3_PREFIX } = this.settings;
    return STORES && SUBROSA_S3_ENDPOINT === STORES.s3.endpoint ? s3At(STORES.s3).files(SUBROSA_S3_PREFIX) : [];
  }

  /** Paths of the files in the data folder, or in a folder of it. Objects in the project's S3 count as `audio`. */
  files(folder = '') {
    return [...this.#localFiles(folder), ...(folder === 'audio' ? this.#objects() : [])];
  }

  #localFiles(folder) {
    return filesUnder(this.dataDir).filter((path) => relative(this.dataDir, path).startsWith(folder));
  }

  /** PostgreSQL is not expected to overwrite what was deleted, so only its rows count. */
  #databaseContent() {
    if (this.settings.DATABASE_URL) return everyRow(this.settings.DATABASE_URL);
    const db = connectTo(this.dataDir, this.settings.DATA_ENCRYPTION_KEY);
    const pages = db.serialize();
    db.close();
    return pages;
  }

  /** Whether someone with the data folder and its key could find this text: in a file, or in any page of the database. */
  stores(text, exceptIn = '/') {
    return [
      this.#databaseContent(),
      ...[...this.files(), ...this.#objects()]
        .filter((path) => !path.endsWith(exceptIn))
        .map((path) => unlessGone(() => readFileSync(path), '')),
    ].some((bytes) => bytes.includes(text));
  }

  client(options) {
    return new Client(this, options);
  }

  /** Creates the owner, and gives a client that is signed in as them. */
  async setUp() {
    const response = await this.client().setup(OWNER, this.settings.FIRST_RUN_PASSWORD);
    if (response.status !== 201) throw new Error(`Setup failed: ${response.text}`);
    return this.client().signIn(OWNER);
  }
}

export async function startServer(settings = {}) {
  return (await TestServer.create(settings)).start();
}
