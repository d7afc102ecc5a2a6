/** The sections of the reference in their order, each with the beginnings of its routes' paths. */
export const SECTIONS: Record<string, string[]> = {
  'Signing in': ['/login'],
  Meetings: ['/recordings', '/events'],
  'Uploading and importing': [
    '/recordings/import',
    '/recordings/lookup',
    '/recordings/sample',
    '/recordings/:id/tracks',
    '/recordings/:id/finish',
    '/recordings/:id/added-audio',
  ],
  Transcripts: [
    '/recordings/:id/transcript',
    '/recordings/:id/corrections',
    '/recordings/:id/reprocess',
    '/users/me/redo',
    '/glossary',
  ],
  'Speakers and people': ['/recordings/:id/speakers', '/recordings/:id/regroup', '/people'],
  Notes: ['/recordings/:id/notes', '/recordings/:id/live-notes', '/actions', '/note-templates', '/users/me/note-style'],
  'Search and Ask': ['/search', '/tags', '/ask', '/recordings/:id/ask'],
  'Sharing and exporting': ['/recordings/:id/shares', '/users/me/shares', '/recordings/:id/export', '/users/me/export'],
  'The bin and old audio': ['/recordings/:id/bin', '/recordings/:id/restore', '/bin', '/users/me/audio-rule'],
  'Your account': ['/users/me'],
  'Users and invitations': ['/users', '/invitations'],
  'Models and services': ['/model', '/transcription', '/chat', '/endpoints', '/users/me/language'],
  'The Companion': ['/companion'],
  // Also whatever no other section claims.
  'The server': ['/'],
};

/** A route has one OpenAPI tag: the section with the longest beginning that fits. */
export function tagsFor(url: string): string[] {
  const path = url.replace('/api/v1', '');
  return Object.entries(SECTIONS)
    .flatMap(([name, beginnings]) => beginnings.map((beginning) => ({ name, beginning })))
    .filter(({ beginning }) => path.startsWith(beginning))
    .sort((one, other) => other.beginning.length - one.beginning.length)
    .slice(0, 1)
    .map(({ name }) => name);
}
