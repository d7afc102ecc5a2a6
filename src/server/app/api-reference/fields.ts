import type { Schema } from './document.ts';
import { inline, paragraphs } from './text.ts';

export interface Field {
  name: string;
  schema: Schema;
  isRequired: boolean;
}

function range(min: number | undefined, max: number | undefined, unit = ''): string | undefined {
  // Zod gives every integer these bounds, which tell a reader nothing.
  const hasMin = min !== undefined && min !== Number.MIN_SAFE_INTEGER;
  const hasMax = max !== undefined && max !== Number.MAX_SAFE_INTEGER;
  if (hasMin && hasMax) return `${min} to ${max}${unit}`;
  if (hasMax) return `at most ${max}${unit}`;
  if (!hasMin) return undefined;
  return min === 1 && unit ? 'not empty' : `at least ${min}${unit}`;
}

function withLimits(type: string, schema: Schema): string {
  const limits =
    range(schema.minimum, schema.maximum) ??
    range(schema.minLength, schema.maxLength, ' characters') ??
    range(schema.minItems, schema.maxItems, ' items');
  return limits ? `${type} (${limits})` : type;
}

function typeInWords(schema: Schema): string {
  const { anyOf, items, propertyNames, additionalProperties: values } = schema;
  if (anyOf) return [...new Set(anyOf.map(typeInWords))].join(' or ');
  if (schema.enum) return schema.enum.map((value) => `\`${JSON.stringify(value)}\``).join(', ');
  if (items) return `${withLimits('list', schema)} of ${typeInWords(items)}`;
  if (propertyNames && typeof values === 'object') {
    return `object with ${typeInWords(values)} under the keys ${typeInWords(propertyNames)}`;
  }
  return withLimits(schema.format ?? [schema.type ?? 'anything'].flat().join(' or '), schema);
}

/** The objects that a value may be, or be a list of. */
function objectsIn(schema: Schema): Schema[] {
  if (schema.anyOf) return schema.anyOf.flatMap(objectsIn);
  if (schema.items) return objectsIn(schema.items);
  return schema.properties ? [schema] : [];
}

function fieldItem({ name, schema, isRequired }: Field): string {
  const facts = [typeInWords(schema)];
  if (schema.default !== undefined) facts.push(`default \`${JSON.stringify(schema.default)}\``);
  else if (!isRequired) facts.push('optional');
  const heading = `<code class="name">${inline(name)}</code> <span class="type">${inline(facts.join(' · '))}</span>`;
  return `<li>${heading}${schemaDetails(schema)}</li>`;
}

export function fieldList(fields: Field[]): string {
  return `<ul class="fields">${fields.map(fieldItem).join('')}</ul>`;
}

/** A value's description, and the fields within it. */
export function schemaDetails(schema: Schema): string {
  const alternatives = objectsIn(schema).map(({ description, properties = {}, required = [] }) => {
    const fields = Object.entries(properties).map(([name, field]) => ({
      name,
      schema: field,
      isRequired: required.includes(name),
    }));
    return (description === schema.description ? '' : paragraphs(description)) + fieldList(fields);
  });
  return paragraphs(schema.description) + alternatives.join('<p class="or">Or</p>');
}
