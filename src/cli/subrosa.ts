#!/usr/bin/env node
// SIGHUP must not end a service. Nothing is imported before this, because loading takes a while.
if (['serve', 'worker'].includes(process.argv[2] ?? '')) process.on('SIGHUP', () => {});

await import('./program.ts');

export {};
