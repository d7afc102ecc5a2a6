import { expect, test } from 'vitest';
import { routeTypes } from '../../tools/route-types.ts';

const json = (schema) => ({ content: { 'application/json': { schema } } });
const typesOf = (operation) => routeTypes({ paths: { '/api/things/{id}': { put: operation } } }, '/api');

test('a route gets the types of its parameters, its body and its successful answer', () => {
  const types = typesOf({
    parameters: [
      { name: 'id', in: 'path', required: true, schema: { type: 'string' } },
      { name: 'order', in: 'query', required: false, schema: { type: 'string', enum: ['old', 'new'] } },
    ],
    requestBody: json({ type: 'object', properties: { a: { type: 'integer' }, b: { type: 'null' } }, required: ['a'] }),
    responses: { 201: json({ type: 'array', items: { type: ['string', 'null'] } }), default: json({ type: 'number' }) },
  });
  expect(types.replaceAll('"', '')).toContain(
    "'PUT /things/{id}': { params: { id: string }; query?: { order?: old | new }; " +
      'body: { a: number; b?: null }; result: (string | null)[] };',
  );
});

test('a schema that the generator does not know stops it', () => {
  expect(() => typesOf({ responses: { 200: json({ allOf: [{ type: 'string' }] }) } })).toThrow('knows no type');
});
