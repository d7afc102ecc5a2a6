const MAX_NAMED_STATEMENTS = 200;
/** Lists come in every length, and a search is best planned with its words in view. */
const VARYING = /\), \(| in \(\$| like |@@/;

const names = new Map<string, string>();

/** Each connection parses and plans a named statement only once. That is most of the work in a short query. */
export function statementName(text: string): string | undefined {
  if (!names.has(text) && names.size < MAX_NAMED_STATEMENTS && !VARYING.test(text))
    names.set(text, `subrosa ${names.size}`);
  return names.get(text);
}
