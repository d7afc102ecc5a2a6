import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { Header } from 'tar';
import { onTestFinished } from 'vitest';
import { temporaryFolder } from '../../support/server.ts';

export function scratchFolder() {
  const folder = temporaryFolder();
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Each member is a header's fields, with its `content`. */
export function tarOf(members) {
  const blocks = members.flatMap(({ content = '', ...fields }) => {
    const [header, body] = [Buffer.alloc(512), Buffer.from(content)];
    new Header({ type: 'File', mode: 0o644, size: body.length, ...fields }).encode(header);
    return [header, body, Buffer.alloc(-body.length & 511)];
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}

/** A server on loopback that ends with the current test. `handle` also gets how many requests came before. */
export async function serve(handle) {
  const requests = [];
  const server = createServer(async (request, response) => {
    request.body = Buffer.concat(await request.toArray());
    handle(request, response, requests.push(request) - 1);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, requests };
}

/** Answers with the range that was asked for. With `upTo`, it sends only that many bytes and then stays silent. */
export function sendRange(request, response, bytes, upTo) {
  const start = Number(/\d+/.exec(request.headers.range ?? '0')[0]);
  response.writeHead(start ? 206 : 200, { 'content-length': bytes.length - start });
  if (!upTo) return response.end(bytes.subarray(start));
  return new Promise((resolve) => response.write(bytes.subarray(start, start + upTo), resolve));
}

export function sendJson(response, status, body, headers = {}) {
  response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(body));
}

export function sha256Of(bytes) {
  return createHash('sha256').update(bytes).digest('hex');
}

export function downloadOf(url, bytes, fields) {
  return { url, sha256: sha256Of(bytes), bytes: bytes.length, ...fields };
}

export function entryFor(bytes, fields) {
  const sha256 = sha256Of(bytes);
  return { name: fields.id, family: 'voice', sha256, bytes: bytes.length, unpacked_bytes: bytes.length, ...fields };
}

export function writeCatalogue(dataDir, catalogue) {
  mkdirSync(join(dataDir, 'models'), { recursive: true });
  writeFileSync(join(dataDir, 'models', 'catalogue.json'), JSON.stringify(catalogue));
}
