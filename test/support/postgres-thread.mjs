// Runs the statements of `runSql`, while the test's own thread waits.
import { parentPort } from 'node:worker_threads';
import pg from 'pg';

pg.types.setTypeParser(pg.types.builtins.INT8, Number);
pg.types.setTypeParser(pg.types.builtins.NUMERIC, Number);

const pools = new Map();

function poolFor(url) {
  if (!pools.has(url))
    pools.set(
      url,
      new pg.Pool({ connectionString: url, max: 1 }).on('error', () => pools.delete(url)),
    );
  return pools.get(url);
}

parentPort.on('message', async ({ url, text, values, done, port }) => {
  try {
    const { fields, rows, rowCount } = await poolFor(url).query(text, values);
    port.postMessage({ result: fields?.length > 0 ? rows : { changes: rowCount } });
  } catch (error) {
    port.postMessage({ error: error.message });
  }
  Atomics.store(done, 0, 1);
  Atomics.notify(done, 0);
});
