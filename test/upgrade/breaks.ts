function choicesOf(schema) {
  if (Array.isArray(schema.type)) return schema.type.map((type) => ({ ...schema, type }));
  return (schema.anyOf ?? schema.oneOf)?.flatMap(choicesOf) ?? [schema];
}

/** Why a value that fits `sent` might not fit `taken`. Extra fields, and new values of a response's enums, are no break. */
function misfits(sent, taken, at, isResponse) {
  if (choicesOf(sent).length > 1 || choicesOf(taken).length > 1) {
    const fits = (one) => choicesOf(taken).some((other) => misfits(one, other, at, isResponse).length === 0);
    return choicesOf(sent).every(fits) ? [] : [`${at}: another type`];
  }
  if (taken.type && sent.type !== taken.type && !(sent.type === 'integer' && taken.type === 'number')) {
    return [`${at}: another type`];
  }
  const found = [];
  for (const name of taken.required ?? []) if (!sent.required?.includes(name)) found.push(`${at}.${name}: required`);
  if (!isResponse) found.push(...narrowings(sent, taken).map((what) => `${at}: ${what}`));
  for (const name of Object.keys((isResponse ? taken : sent).properties ?? {})) {
    const [from, to] = [sent.properties?.[name], taken.properties?.[name]];
    found.push(...(from && to ? misfits(from, to, `${at}.${name}`, isResponse) : [`${at}.${name}: gone`]));
  }
  if (sent.items && taken.items) found.push(...misfits(sent.items, taken.items, `${at}[]`, isResponse));
  return found;
}

function narrowings(old, now) {
  return [
    ...['maximum', 'maxLength', 'maxItems'].filter((limit) => now[limit] < (old[limit] ?? Number.POSITIVE_INFINITY)),
    ...['minimum', 'minLength', 'minItems'].filter((limit) => now[limit] > (old[limit] ?? Number.NEGATIVE_INFINITY)),
    ...(now.enum && !old.enum?.every((value) => now.enum.includes(value)) ? ['enum'] : []),
    ...(JSON.stringify(old.default) === JSON.stringify(now.default) || !('default' in old) ? [] : ['default']),
  ];
}

/** An operation's parameters and body, as one object's schema. */
function inputOf({ parameters = [], requestBody }) {
  const body = requestBody?.content['application/json'];
  const fields = [...parameters, ...(body ? [{ name: 'body', required: requestBody.required, ...body }] : [])];
  return {
    properties: Object.fromEntries(fields.map(({ name, schema }) => [name, schema])),
    required: fields.filter(({ required }) => required).map(({ name }) => name),
  };
}

function operationBreaks(old, now, at) {
  if (!now) return [`${at}: gone`];
  const responses = Object.entries(old.responses).flatMap(([status, { content }]) => {
    const [before, after] = [content, now.responses[status]?.content].map((one) => one?.['application/json']?.schema);
    if (!before) return [];
    return after ? misfits(after, before, `${at} ${status}`, true) : [`${at} ${status}: gone`];
  });
  return [...misfits(inputOf(old), inputOf(now), at, false), ...responses];
}

/** What would stop a program written against one OpenAPI document from working with another. */
export function breaks(old, now) {
  return Object.entries(old.paths).flatMap(([path, operations]) =>
    Object.entries(operations).flatMap(([method, operation]) =>
      operationBreaks(operation, now.paths[path]?.[method], `${method} ${path}`),
    ),
  );
}
