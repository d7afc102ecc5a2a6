import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/package-files.ts';
import { filesUnder } from '../support/files.ts';

const FOLDERS = ['.ci', '.github', 'deploy', 'docs', 'scripts', 'src', 'test', 'tools'];

const FENCED_CODE = /^ *```.*?^ *```/gms;
const INLINE_CODE = /`[^`\n]*`/g;
const LINK = /\]\(([^)\s]+)[^)]*\)/g;
const HAS_SCHEME = /^[a-z]+:/;
const HEADING = /^#+ +(.+)$/gm;
const DOCS_PATH = /(?<![\w/])docs\/[\w/-]+\.md(#[\w-]+)?/g;

const topFiles = readdirSync(packagePath(), { withFileTypes: true })
  .filter((entry) => entry.isFile())
  .map(({ name }) => packagePath(name));
// On an older Node, SQLite is installed and compiled below scripts/.
const files = [...topFiles, ...FOLDERS.flatMap((folder) => filesUnder(packagePath(folder)))].filter(
  (file) => !relative(packagePath(), file).includes('node_modules'),
);
const pages = files.filter((file) => file.endsWith('.md'));
const sources = files.filter((file) => !pages.includes(file));

function proseOf(page) {
  return readFileSync(page, 'utf8').replace(FENCED_CODE, '');
}

/** As GitHub makes it. */
function anchorOf(heading) {
  return heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, '')
    .replaceAll(' ', '-');
}

function linksIn(page) {
  return [...proseOf(page).replace(INLINE_CODE, '').matchAll(LINK)]
    .map(([, target]) => target)
    .filter((target) => !HAS_SCHEME.test(target))
    .map((target) => {
      const [path, anchor] = target.split('#');
      return { from: page, target, file: path ? join(dirname(page), path) : page, anchor };
    });
}

function mentionsIn(source) {
  return [...readFileSync(source, 'utf8').matchAll(DOCS_PATH)].map(([target]) => {
    const [path, anchor] = target.split('#');
    return { from: source, target, file: packagePath(path), anchor };
  });
}

function leadsSomewhere({ file, anchor }) {
  if (!existsSync(file)) return false;
  return !anchor || [...proseOf(file).matchAll(HEADING)].some(([, heading]) => anchorOf(heading) === anchor);
}

function broken(links) {
  expect(links).not.toEqual([]);
  return links
    .filter((link) => !leadsSomewhere(link))
    .map(({ from, target }) => `${relative(packagePath(), from)}: ${target}`);
}

test('every relative link, anchor and picture in the Markdown files exists', () => {
  expect(broken(pages.flatMap(linksIn))).toEqual([]);
});

test('every page of the manual that the source names exists', () => {
  expect(broken(sources.flatMap(mentionsIn))).toEqual([]);
});

test('the contents list every page of the manual', () => {
  const contents = packagePath('docs', 'README.md');
  const listed = [contents, ...linksIn(contents).map(({ file }) => file)];
  expect(pages.filter((page) => page.startsWith(packagePath('docs')) && !listed.includes(page))).toEqual([]);
});
