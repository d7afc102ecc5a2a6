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
      ...[
        'picking',
        'notes',
        'corrections',
        'processing',
        'pieces',
        'live',
        'library',
        'importing',
        'uploads',
        'exporting',
      ],
      ...['meaning', 'search', 'ask', 'sharing', 'events', 'relearning', 'backup', 'operations', 'rekey'],
    ],
    app: ['app', 'worker.ts', 'server.ts'],
  },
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
  'src/speech': {
    basics: ['errors.ts', 'background-priority.ts', 'signal', 'onnx', 'models'],
    algorithms: ['channels', 'media', 'echo', 'speakers', 'utterance.ts', 'recognition'],
    runtimes: ['moonshine', 'whisper', 'sherpa', 'text'],
    processes: ['pool', 'worker'],
    pipeline: ['types.ts', 'diarization', 'stream', 'tracks'],
    entry: ['engine.ts', 'regroup.ts', 'self-test.ts', 'index.ts'],
  },
  'src/companion': {
    basics: ['settings.ts', 'config.ts', 'log-file.ts', 'refusal.ts', 'read-json.ts', 'one-at-a-time.ts'],
    system: ['secrets', 'trust', 'capture', 'backend'],
    work: ['spool', 'recorder', 'pairing', 'heartbeat.ts'],
    controls: ['actions.ts', 'local-api', 'control', 'desktop', 'tray'],
    app: ['core.ts', 'native-actions.ts', 'companion.ts'],
  },
};
