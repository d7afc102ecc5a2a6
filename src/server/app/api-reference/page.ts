import { STATUS_CODES } from 'node:http';
import { ERROR_STATUS } from '../../../protocol/errors.ts';
import type { ApiDocument, Operation, Payload } from './document.ts';
import { fieldList, schemaDetails } from './fields.ts';
import { inline, paragraphs } from './text.ts';

export const STYLE_PATH = '/api/docs/style.css';

interface Route extends Operation {
  method: string;
  path: string;
}

function anchorOf(title: string): string {
  return title.toLowerCase().replace(/\W+/g, '-');
}

function parametersPart(title: string, place: string, { parameters = [] }: Route): string {
  const fields = parameters
    .filter((parameter) => parameter.in === place)
    .map(({ name, description, schema, required = false }) => ({
      name,
      schema: { description, ...schema },
      isRequired: required,
    }));
  return fields.length > 0 ? `<h3>${title}</h3>${fieldList(fields)}` : '';
}

function payloadPart(title: string, { content = {} }: Payload = {}): string {
  // Where a route takes several media types, they share one schema.
  const [first] = Object.values(content);
  if (!first) return '';
  const mediaTypes = inline(Object.keys(content).join(' or '));
  return `<h3>${title} <span class="type">${mediaTypes}</span></h3>${schemaDetails(first.schema)}`;
}

function routeEntry(route: Route): string {
  const answers = Object.entries(route.responses)
    .filter(([status]) => status !== 'default')
    .map(([status, answer]) => payloadPart(`Answer ${status}`, answer));
  return `<details>
<summary>
<span class="method ${route.method}">${route.method.toUpperCase()}</span>
<code class="name">${inline(route.path).replaceAll('/', '<wbr>/')}</code>
<span class="purpose">${inline(route.summary ?? '')}</span>
</summary>
<div class="route">
${paragraphs(route.description)}
<h3>Who may call it</h3>${paragraphs(route['x-callers'])}
${parametersPart('In the path', 'path', route)}
${parametersPart('In the query', 'query', route)}
${payloadPart('Body', route.requestBody)}
${answers.join('')}
<p>If it fails, it answers with <a href="#errors">an error</a>.</p>
</div>
</details>`;
}

function errorList(): string {
  const errors = Object.entries(ERROR_STATUS);
  const items = [...new Set(Object.values(ERROR_STATUS))].map((status) => {
    const codes = errors.filter((error) => error[1] === status).map(([code]) => `\`${code}\``);
    return `<li><b>${status}</b> ${STATUS_CODES[status]}${paragraphs(codes.join(', '))}</li>`;
  });
  const introduction = 'An error has a stable `code`, for programs, and a `detail`, which is a sentence for people.';
  return `${paragraphs(introduction)}<ul class="fields">${items.join('')}</ul>`;
}

/** The whole document as one page. It has no script and no inline style, so the strict policy holds for it too. */
export function referencePage({ info, tags, paths }: ApiDocument): string {
  const routes = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ ...operation, method, path })),
  );
  const sections = tags.map(({ name }) => {
    const entries = routes.filter((route) => route.tags?.includes(name)).map(routeEntry);
    return { name, html: entries.join('\n') };
  });
  sections.push({ name: 'Errors', html: errorList() });

  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${inline(info.title)} API</title>
<link rel="icon" href="/logo.svg" type="image/svg+xml">
<link rel="stylesheet" href="${STYLE_PATH}">
</head>
<body>
<header>
<h1>${inline(info.title)} API</h1>
<p class="type">Version ${inline(info.version)} · <a href="/api/v1/openapi.json">OpenAPI document</a></p>
</header>
<nav aria-label="Sections">
${sections.map(({ name }) => `<a href="#${anchorOf(name)}">${inline(name)}</a>`).join('\n')}
</nav>
<main>
${paragraphs(info.description)}
${sections.map(({ name, html }) => `<h2 id="${anchorOf(name)}">${inline(name)}</h2>\n${html}`).join('\n')}
</main>
</body>
</html>`;
}
