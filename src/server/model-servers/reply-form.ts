// The JSON schema that a reply is asked to follow, within what OpenAI's strict mode and llama.cpp's grammars both take.
export type JsonSchema = Record<string, unknown>;

export function objectOf(properties: Record<string, JsonSchema>): JsonSchema {
  return { type: 'object', properties, required: Object.keys(properties), additionalProperties: false };
}

export function listOf(items: JsonSchema, maxItems: number): JsonSchema {
  return { type: 'array', items, maxItems };
}

export function textOf(maxLength: number): JsonSchema {
  return { type: 'string', maxLength };
}

export function orNull(schema: JsonSchema): JsonSchema {
  return { anyOf: [schema, { type: 'null' }] };
}

const SIZE_KEYWORDS = ['maxLength', 'minItems', 'maxItems'];

/** Sizes stop a small model from running on. Large ones do not need them, and some of their hosts refuse them. */
export function withoutSizes(schema: JsonSchema): JsonSchema {
  return JSON.parse(JSON.stringify(schema, (key, value) => (SIZE_KEYWORDS.includes(key) ? undefined : value)));
}
