import type { App } from '../../http/types.ts';
import type { ApiDocument } from './document.ts';
import { referencePage, STYLE_PATH } from './page.ts';
import { STYLE } from './style.ts';

/** The OpenAPI document as a page for people, open to the same callers as the document. */
export function apiReferenceRoutes(app: App): void {
  let page: string | undefined;

  app.get('/api/docs', { config: { access: 'anyone' }, schema: { hide: true } }, (_request, reply) => {
    page ??= referencePage(app.swagger() as unknown as ApiDocument);
    return reply.type('text/html; charset=utf-8').send(page);
  });

  app.get(STYLE_PATH, { config: { access: 'anyone' }, schema: { hide: true } }, (_request, reply) =>
    reply.type('text/css; charset=utf-8').send(STYLE),
  );
}
