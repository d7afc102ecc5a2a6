import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { withBuiltApp } from '../support/routes.ts';
import { breaks } from './breaks.ts';
import { RELEASED } from './state.ts';

const released = (version) => JSON.parse(readFileSync(join(RELEASED, version, 'openapi.json'), 'utf8'));
const today = await withBuiltApp(async ({ app }) => (await app.inject('/api/v1/openapi.json')).json());

test.for(readdirSync(RELEASED))('a program written against the API of %s still works', (version) => {
  expect(breaks(released(version), today)).toEqual([]);
});

const json = (part) => part.content['application/json'].schema;
const meeting = (paths) => json(paths['/api/v1/recordings/{id}'].get.responses[200]);
const newUser = (paths) => json(paths['/api/v1/users'].post.requestBody);
const limit = (paths) => paths['/api/v1/recordings'].get.parameters.find(({ name }) => name === 'limit').schema;

test.for([
  ['a route that is gone', (paths) => delete paths['/api/v1/search']],
  ['a field that is gone', (paths) => delete meeting(paths).properties.title],
  ['a field of another type', (paths) => Object.assign(meeting(paths).properties.title, { type: 'number' })],
  ['a new required input', (paths) => newUser(paths).required.push('email')],
  ['a value that is no longer taken', (paths) => newUser(paths).properties.role.enum.pop()],
  ['a lower limit', (paths) => Object.assign(limit(paths), { maximum: 10 })],
  ['another default', (paths) => Object.assign(limit(paths), { default: 10 })],
])('%s counts as a break', ([, change]) => {
  const changed = released('schema-3');
  change(changed.paths);
  expect(breaks(released('schema-3'), changed)).toHaveLength(1);
});
