import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

/** Serves an empty page until the test ends, and gives its port. Over plain HTTP, it would never count as same-site. */
export async function serveForeignPage(server) {
  const tls = { cert: server.certificate, key: readFileSync(join(server.dataDir, 'tls', 'key.pem')) };
  const site = createServer(tls, (_request, response) => {
    response.setHeader('content-type', 'text/html').end('<!doctype html><title>Elsewhere</title><body>');
  }).listen(0, '127.0.0.1');
  await once(site, 'listening');
  onTestFinished(() => {
    site.close().closeAllConnections();
  });
  return site.address().port;
}

/** Runs in the foreign page. Tries each way of posting to `writes` and of reading `reads`, and gives what it could read. */
export async function forgeRequests({ writes, reads, audio }) {
  const file = new File([Uint8Array.from(audio)], 'forged.opus');
  const multipart = new FormData();
  multipart.append('file', file);
  const json = '{"title":"forged"}';
  const add = (parent, tag, properties) => parent.appendChild(Object.assign(document.createElement(tag), properties));
  const shownIn = (frame) =>
    new Promise((resolve) => frame.addEventListener('load', () => resolve(frame.contentDocument?.body.innerHTML)));
  const fetched = (url, options) =>
    fetch(url, { credentials: 'include', ...options }).then(
      (response) => response.text(),
      () => '',
    );

  function postForm(action, enctype) {
    const frame = add(document.body, 'iframe', { name: crypto.randomUUID() });
    const form = add(document.body, 'form', { method: 'post', action, enctype, target: frame.name });
    if (enctype === 'multipart/form-data') {
      const chosen = new DataTransfer();
      chosen.items.add(file);
      add(form, 'input', { type: 'file', name: 'file', files: chosen.files });
    } else {
      // As text/plain, this pair reads as JSON.
      add(
        form,
        'input',
        enctype === 'text/plain' ? { name: '{"title":"', value: '"}' } : { name: 'title', value: 'forged' },
      );
    }
    form.submit();
    return shownIn(frame);
  }

  const attempts = [];
  for (const url of writes) {
    const body = url.endsWith('/import') ? multipart : url.endsWith('/recordings') ? json : undefined;
    navigator.sendBeacon(url, body);
    for (const enctype of ['application/x-www-form-urlencoded', 'multipart/form-data', 'text/plain']) {
      attempts.push(postForm(url, enctype));
    }
    for (const mode of ['cors', 'no-cors']) {
      for (const referrerPolicy of ['unsafe-url', 'no-referrer']) {
        attempts.push(fetched(url, { method: 'POST', mode, referrerPolicy, body }));
      }
    }
    attempts.push(fetched(url, { method: 'POST', body: json, headers: { 'content-type': 'application/json' } }));
  }
  for (const src of reads) {
    attempts.push(fetched(src, { mode: 'cors' }), fetched(src, { mode: 'no-cors' }));
    attempts.push(shownIn(add(document.body, 'iframe', { src })));
  }
  return (await Promise.all(attempts)).filter(Boolean);
}
