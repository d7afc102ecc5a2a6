import { escapeUTF8 } from 'entities';

/** HTML for a line of the document, whose only markup is `code`. */
export function inline(text: string): string {
  return escapeUTF8(text).replace(/`([^`]+)`/g, '<code>$1</code>');
}

export function paragraphs(text = ''): string {
  return text
    .split('\n\n')
    .filter(Boolean)
    .map((paragraph) => `<p>${inline(paragraph)}</p>`)
    .join('');
}
