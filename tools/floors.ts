/**
 * The floors of a program, from the lowest up. A folder may import from its own floor and those below, and no folders
 * may import each other in a circle. A file that lies directly in the program's folder counts as a folder.
 */
export type Floors = Record<string, string[]>;

export const FLOORS: Record<string, Floors> = {
  'src/server': {
    platform: ['platform', 'keys', 'changes', 'services.ts', 'installation.ts', 'http'],
    access: ['access', 'accounts', 'pairing'],
    meetings: ['recordings', 'audio', 'search-index', 'model-servers', 'models', 'people', 'transcripts', 'glossary'],
    features: [
      ...['notes', 'corrections', 'processing', 'pieces', 'live', 'library', 'importing', 'uploads', 'exporting'],
      ...['search', 'ask', 'sharing', 'events', 'relearning', 'backup', 'operations', 'rekey'],
    ],
    app: ['app', 'worker.ts', 'server.ts'],
  },

  // The web app.
  'src/web': {
    base: ['lib', 'api', 'ui', 'forms', 'wording'],
    background: ['capture', 'outbox', 'recorder', 'companion-client', 'uploads'],
    parts: ['notes', 'sharing', 'exporting', 'creations', 'model-setup'],
    screens: [
      ...['library', 'meeting', 'live', 'people', 'search', 'palette'],
      ...['ask', 'action-items', 'sign-in', 'settings'],
    ],
    app: ['app', 'main.tsx'],
  },

  // The rest.
};
