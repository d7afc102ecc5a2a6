import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { s3At } from './s3.ts';

const PAGE_ENTRIES = 3;

const xml = (fields) =>
  Object.entries(fields)
    .map(([name, value]) => `<${name}>${value}</${name}>`)
    .join('');

export function refuse(response, status, Code, more = {}) {
  response.writeHead(status).end(xml({ Error: xml({ Code, Message: Code, ...more }) }));
  return true;
}

/**
 * A bucket with versioning, in memory, until the test ends. `entries` has its versions and markers, newest first.
 * `intercept({ method, key, query, headers }, response)` sees each request first, and returns true if it deals with it.
 */
export async function startVersionedBucket() {
  const bucket = { entries: [], intercept: () => false };
  let count = 0;
  const latest = (key) => bucket.entries.find(({ Key }) => Key === key);
  const below = (query) =>
    bucket.entries.filter(({ Key }) => Key.startsWith(query.get('prefix'))).sort((a, b) => a.Key.localeCompare(b.Key));

  function add(Key, bytes, response) {
    const VersionId = `v${++count}`;
    bucket.entries.unshift({ Key, VersionId, bytes });
    response.writeHead(200, { 'x-amz-version-id': VersionId, ...(!bytes && { 'x-amz-delete-marker': 'true' }) }).end();
  }

  function listVersions(query) {
    const all = below(query);
    const rest = all.slice(all.findIndex(({ VersionId }) => VersionId === query.get('version-id-marker')) + 1);
    const page = rest.slice(0, PAGE_ENTRIES);
    const items = page.map((entry) => {
      const fields = xml({ Key: entry.Key, VersionId: entry.VersionId, IsLatest: entry === latest(entry.Key) });
      return xml({ [entry.bytes ? 'Version' : 'DeleteMarker']: fields });
    });
    const last = rest.length > page.length && page.at(-1);
    const next = last ? xml({ IsTruncated: true, NextKeyMarker: last.Key, NextVersionIdMarker: last.VersionId }) : '';
    return xml({ ListVersionsResult: next + items.join('') });
  }

  function listObjects(query) {
    const visible = below(query).filter((entry) => entry.bytes && entry === latest(entry.Key));
    return xml({ ListBucketResult: visible.map(({ Key }) => xml({ Contents: xml({ Key }) })).join('') });
  }

  async function answer(request, response) {
    const { method, headers } = request;
    const { pathname, searchParams: query } = new URL(request.url, 'http://bucket');
    const key = pathname.split('/').slice(2).join('/');
    const body = await buffer(request);
    if (await bucket.intercept({ method, key, query, headers }, response)) return;
    if (!key) return response.end(query.has('versions') ? listVersions(query) : listObjects(query));
    if (method === 'PUT') return add(key, body, response);
    if (method === 'DELETE' && !query.has('versionId')) return add(key, undefined, response);
    if (method === 'DELETE') {
      bucket.entries = bucket.entries.filter(({ VersionId }) => VersionId !== query.get('versionId'));
      return response.writeHead(204).end();
    }
    if (!latest(key)?.bytes) return refuse(response, 404, 'NoSuchKey');
    const [first, last] = headers.range.match(/\d+/g).map(Number);
    response.writeHead(206).end(latest(key).bytes.subarray(first, last + 1));
  }

  const server = createServer(answer);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const settings = s3At({ endpoint: `http://127.0.0.1:${server.address().port}` }).settingsFor('');
  return Object.assign(bucket, { settings });
}
