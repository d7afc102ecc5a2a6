// Short enough for 255 bytes in any script, and for Windows' limit on a whole path.
const MAX_TITLE_CHARACTERS = 55;

/** Gives a function that names a folder for each meeting: valid on every system, and unique in any letter case. */
export function folderNamer(): (heldAt: Date, title: string) => string {
  const taken = new Set<string>();
  const keyOf = (name: string): string => name.normalize('NFKD').toLowerCase().toUpperCase();
  return (heldAt, title) => {
    const safe = [...title.replace(/[/\\:*?"<>|\p{Cc}\p{Cn}]/gu, '_')].slice(0, MAX_TITLE_CHARACTERS).join('');
    // The date in front also rules out names such as "CON" and "..".
    const base = `${heldAt.toISOString().slice(0, 10)} ${safe}`.replace(/[.\s]+$/, '');
    let name = base;
    for (let copy = 2; taken.has(keyOf(name)); copy++) name = `${base} (${copy})`;
    taken.add(keyOf(name));
    return name;
  };
}
