// s3rver, with writes and removals that are atomic, as S3's are. Its own answer before the bytes are in the file,
// keep the half of a broken request, and end the process if a removal takes the folder that a write is about to use.
import { createHash } from 'node:crypto';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import S3rver from 's3rver';

const [directory, port, bucket] = process.argv.slice(2);
const server = new S3rver({
  directory,
  port,
  address: '127.0.0.1',
  silent: true,
  configureBuckets: [{ name: bucket }],
});
const { store } = server;

async function writeWhole(path, content) {
  const bytes = await buffer(content);
  const md5 = createHash('md5').update(bytes).digest('hex');
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, bytes);
  writeFileSync(`${path}.md5`, md5);
  return { size: bytes.length, md5 };
}

store.putObject = ({ key, content }) => writeWhole(store.getResourcePath(bucket, key, 'object'), content);
store.putPart = (_bucket, uploadId, number, content) =>
  writeWhole(join(store.getResourcePath(bucket, undefined, 'uploads'), uploadId, number), content);
store.deleteObject = async (_bucket, key) => rmSync(store.getResourcePath(bucket, key, 'object'), { force: true });

await server.run();
process.stdout.write('listening\n');
