import { expect, test } from 'vitest';
import { schemaDetails } from '../../../src/server/app/api-reference/fields.ts';
import { SECURITY_HEADERS } from '../../../src/server/http/headers.ts';
import { withBuiltApp } from '../../support/routes.ts';

const [page, style, document] = await withBuiltApp(({ app }) =>
  Promise.all(['/api/docs', '/api/docs/style.css', '/api/v1/openapi.json'].map((path) => app.inject(path))),
);
const textOf = (html) =>
  html
    .replace(/<\/?(wbr|code)[^>]*>/g, '')
    .replace(/(<[^>]+>|\s)+/g, ' ')
    .trim();
const entries = page.body.match(/<details>.*?<\/details>/gs).map(textOf);
const entry = (route) => entries.find((text) => text.startsWith(`${route} `));

test('the reference shows every route of the document, and each has a summary', () => {
  const routes = Object.entries(document.json().paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, { summary }]) => ({ name: `${method.toUpperCase()} ${path}`, summary })),
  );
  expect(routes.filter(({ name, summary }) => !summary || !entry(name))).toEqual([]);
  expect(entries).toHaveLength(routes.length);
});

test('a route shows its callers, parameters, body and answer', () => {
  expect(entry('PATCH /api/v1/users/{id}')).toMatch(
    /Who may call it An admin .* In the path id .* Body .* is_active boolean · optional .* Answer 200 .* username/,
  );
  expect(entry('GET /api/v1/search')).toContain('In the query q string (at most 200 characters)');
  expect(entry('GET /api/v1/recordings/{id}/transcript')).toMatch(/segments list of object .* words .* is_doubtful/);
});

test('the page has the strict policy, and needs nothing that it forbids', () => {
  expect(page.headers).toMatchObject(SECURITY_HEADERS);
  expect(page.body).not.toMatch(/<script|<style| style=|(href|src)="(?!#|\/\w)/);
  expect(style.headers['content-type']).toContain('text/css');
});

test('markup in a description is shown as text', () => {
  expect(schemaDetails({ description: 'A `<v Ada>` tag' })).toBe('<p>A <code>&lt;v Ada&gt;</code> tag</p>');
});
