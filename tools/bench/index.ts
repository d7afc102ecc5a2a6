// Prints the tables of docs/developing/benchmarks.md. Name parts to run only those: `npm run bench -- auth`.

import { availableParallelism, cpus } from 'node:os';
import { benchAsk } from './ask.ts';
import { benchAuthentication } from './authentication.ts';
import { benchCluster } from './cluster.ts';
import { benchCompaction } from './compaction.ts';
import { benchLive, benchStop } from './live.ts';
import { benchLong } from './long.ts';
import { benchNotes } from './notes.ts';
import { benchReading } from './reading.ts';
import { withCorpus } from './recordings.ts';
import { benchSearch } from './search.ts';
import { benchSpeakers } from './speakers.ts';
import { benchSpeech } from './speech.ts';
import { benchStalls } from './stalls.ts';
import { benchStartUp } from './start-up.ts';
import { benchUploads } from './uploads.ts';
import { benchWhisper } from './whisper.ts';

const PARTS: Record<string, () => Promise<void>> = {
  server: benchStartUp,
  uploads: benchUploads,
  cluster: benchCluster,
  stalls: benchStalls,
  auth: benchAuthentication,
  live: benchLive,
  stop: benchStop,
  compaction: benchCompaction,
  search: benchSearch,
  ask: benchAsk,
  notes: benchNotes,
  reading: benchReading,
  speech: () => withCorpus(benchSpeech),
  speakers: () => withCorpus(benchSpeakers),
  whisper: () => withCorpus(benchWhisper),
  long: () => withCorpus(benchLong),
};

const named = process.argv.slice(2);
console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.version}`);
for (const name of named.length > 0 ? named : Object.keys(PARTS)) {
  const bench = PARTS[name];
  if (!bench) throw new Error(`There is no benchmark "${name}". Choose from: ${Object.keys(PARTS).join(', ')}.`);
  console.log(`\n## ${name}\n\n| What | Measured |\n| --- | --- |`);
  await bench();
}
