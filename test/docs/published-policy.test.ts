import { readdirSync, readFileSync } from 'node:fs';
import { sep } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/package-files.ts';

const RULES_IN_GROUP = { B: 6, L: 3, O: 5, T: 10, K: 8, A: 6, C: 23, P: 3 };

// A name follows `test(`, `it(`, or the table of `test.for(…)(`.
const LEADING_IDS = /(?:\btest|\bit|\))\(\s*['"`]((?:[BLOTKACP]\d+ )+)/g;

function read(...path) {
  return readFileSync(packagePath(...path), 'utf8');
}

/** Each rule in the table, with the test files that it names. */
function publishedRules() {
  const rows = read('docs', 'security.md').matchAll(/^\| ([A-Z]\d+) +\|.*\|(.*)\|$/gm);
  return new Map([...rows].map(([, id, cell]) => [id, [...cell.matchAll(/`(.+?)`/g)].map(([, file]) => file)]));
}

/** Each test file, with the ids that its tests' names start with. */
function testedRules() {
  const files = readdirSync(packagePath('test'), { recursive: true }).filter((file) => file.endsWith('.test.ts'));
  const idsIn = (file) => [...read('test', file).matchAll(LEADING_IDS)].flatMap(([, ids]) => ids.trim().split(' '));
  return new Map(files.map((file) => [file.replaceAll(sep, '/'), idsIn(file)]));
}

test('P1 SECURITY.md says what is supported and how to report privately, and gives no address', () => {
  const policy = read('SECURITY.md').replace(/\s+/g, ' ');
  expect(policy).toMatch(/only the latest version is supported/i);
  expect(policy).toMatch(/pre-release/);
  expect(policy).toMatch(/private vulnerability reporting/);
  expect(policy).toMatch(/first answer within 48 hours/);
  expect(policy).not.toMatch(/\w@\w|:\/\/|mailto:/);
});

test('P2 the deployment guide advises a VPN or a reverse proxy', () => {
  expect(read('docs', 'running', 'deployment.md')).toMatch(/VPN.*reverse\sproxy/s);
});

test('P2 the Companion guide covers installing, pairing, repair and browsers', () => {
  expect(read('docs', 'companion.md')).toMatch(
    /^## Installing$.*^## Pairing$.*Repair Local Browser Connection.*^## Browsers$/ms,
  );
});

test('P3 the table has every rule, between a threat model and what is not defended', () => {
  const ids = Object.entries(RULES_IN_GROUP).flatMap(([group, count]) =>
    Array.from({ length: count }, (_, index) => `${group}${index + 1}`),
  );
  expect([...publishedRules().keys()]).toEqual(ids);
  expect(read('docs', 'security.md')).toMatch(/^## Threat model$.*^## Rules$.*^## What is not defended$/ms);
});

test('P3 every rule names test files, and each holds a test named after it', () => {
  const tested = testedRules();
  for (const [id, files] of publishedRules()) {
    expect(files, `the test files of ${id}`).not.toEqual([]);
    for (const file of files) expect(tested.get(file) ?? [], `the ids in ${file}`).toContain(id);
  }
});

test('P3 every id in a test name is in the table', () => {
  const published = publishedRules();
  expect([...testedRules().values()].flat().filter((id) => !published.has(id))).toEqual([]);
});
