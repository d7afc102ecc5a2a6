// Turns an OpenAPI document into one TypeScript interface. It knows the part of JSON Schema that our routes use, and
// throws at anything else.

interface Schema {
  type?: string | string[];
  enum?: unknown[];
  anyOf?: Schema[];
  items?: Schema;
  properties?: Record<string, Schema>;
  required?: string[];
  propertyNames?: Schema;
  additionalProperties?: Schema | boolean;
}

interface Payload {
  content?: Record<string, { schema: Schema }>;
}

interface Operation {
  parameters?: { name: string; in: string; required: boolean; schema: Schema }[];
  requestBody?: Payload;
  responses: Record<string, Payload>;
}

export interface OpenApiDocument {
  paths: Record<string, Record<string, Operation>>;
}

interface Field {
  name: string;
  type: string;
  isRequired: boolean;
}

/** A longer list, which is that of the languages, is a plain string in the protocol's own types too. */
const MAX_ENUM_VALUES = 80;

function objectOf(fields: Field[]): string {
  const members = fields.map(
    ({ name, type, isRequired }) => `${JSON.stringify(name)}${isRequired ? '' : '?'}: ${type}`,
  );
  return `{ ${members.join('; ')} }`;
}

function objectTypeOf({ properties, required = [], propertyNames, additionalProperties }: Schema): string {
  if (properties) {
    const fields = Object.entries(properties);
    return objectOf(
      fields.map(([name, field]) => ({ name, type: typeOf(field), isRequired: required.includes(name) })),
    );
  }
  if (!propertyNames || typeof additionalProperties !== 'object') throw new Error('An object has no known fields.');
  const record = `Record<${typeOf(propertyNames)}, ${typeOf(additionalProperties)}>`;
  return required.length > 0 ? record : `Partial<${record}>`;
}

function typeOf(schema: Schema): string {
  const { type, anyOf, items } = schema;
  if (schema.enum && schema.enum.length <= MAX_ENUM_VALUES)
    return schema.enum.map((value) => JSON.stringify(value)).join(' | ');
  if (anyOf) return [...new Set(anyOf.map(typeOf))].join(' | ');
  if (Array.isArray(type)) return type.map((one) => typeOf({ ...schema, type: one })).join(' | ');
  if (type === 'object') return objectTypeOf(schema);
  if (type === 'array' && items) return `(${typeOf(items)})[]`;
  if (type === 'integer') return 'number';
  if (type === 'string' || type === 'number' || type === 'boolean' || type === 'null') return type;
  throw new Error(`tools/route-types.ts knows no type for the schema ${JSON.stringify(schema)}.`);
}

function parametersField(name: string, place: string, { parameters = [] }: Operation): Field[] {
  const fields = parameters
    .filter((parameter) => parameter.in === place)
    .map(({ name, schema, required }) => ({ name, type: typeOf(schema), isRequired: required }));
  const isRequired = fields.some((field) => field.isRequired);
  return fields.length > 0 ? [{ name, type: objectOf(fields), isRequired }] : [];
}

function jsonField(name: string, payloads: (Payload | undefined)[]): Field[] {
  const anyOf = payloads.flatMap((payload) => payload?.content?.['application/json']?.schema ?? []);
  return anyOf.length > 0 ? [{ name, type: typeOf({ anyOf }), isRequired: true }] : [];
}

function fieldsOf(operation: Operation): Field[] {
  const successes = Object.entries(operation.responses).flatMap(([status, response]) =>
    status.startsWith('2') ? [response] : [],
  );
  return [
    ...parametersField('params', 'path', operation),
    ...parametersField('query', 'query', operation),
    ...jsonField('body', [operation.requestBody]),
    ...jsonField('result', successes),
  ];
}

/** Many routes answer with the same long type, such as a recording. Only the first spells it out. */
const MAX_REPEATED_TYPE_LENGTH = 80;

/** `interface Routes`, with a key such as `GET /people/{id}` for each route under `root`. */
export function routeTypes({ paths }: OpenApiDocument, root: string): string {
  const firstUses = new Map<string, string>();
  function shorten(route: string, field: Field): Field {
    if (!field.isRequired || field.type.length <= MAX_REPEATED_TYPE_LENGTH) return field;
    const firstUse = firstUses.get(field.type);
    if (!firstUse) firstUses.set(field.type, `Routes['${route}']['${field.name}']`);
    return { ...field, type: firstUse ?? field.type };
  }

  const members = Object.entries(paths)
    .filter(([path]) => path.startsWith(root))
    .flatMap(([path, operations]) =>
      Object.entries(operations).map(([method, operation]) => {
        const route = `${method.toUpperCase()} ${path.slice(root.length)}`;
        const fields = fieldsOf(operation).map((field) => shorten(route, field));
        return `'${route}': ${fields.length > 0 ? objectOf(fields) : 'Record<never, never>'};`;
      }),
    );
  return `export interface Routes {\n${members.join('\n')}\n}\n`;
}
