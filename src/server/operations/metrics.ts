import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import { packageVersion } from '../../package-files.ts';
import { recordingStatusSchema } from '../../protocol/recordings.ts';
import type { Services } from '../services.ts';
import { diskFigures, meetingsByStatus, queueFigures, storageByUser } from './figures.ts';

export interface Metrics {
  /** `route` is a pattern, never a path: no label may hold an id, a name or a title. */
  countRequest(method: string, route: string, status: number, seconds: number): void;
  registry: Registry;
}

const JOB_STATES = ['running', 'waiting', 'scheduled'] as const;

function addInstallationGauges({ db, settings }: Services, registry: Registry): void {
  const gauge = (name: string, help: string, labelNames: string[], collect: (self: Gauge) => Promise<void>): Gauge =>
    new Gauge({
      name: `subrosa_${name}`,
      help,
      labelNames,
      registers: [registry],
      collect(): Promise<void> {
        return collect(this);
      },
    });

  const kindsSeen = new Set(['transcribe']);
  gauge('jobs', 'Jobs in the queue.', ['kind', 'state'], async (jobs) => {
    const queue = await queueFigures(db);
    for (const { kind } of queue) kindsSeen.add(kind);
    for (const kind of kindsSeen) {
      const counts = queue.find((row) => row.kind === kind);
      for (const state of JOB_STATES) jobs.set({ kind, state }, counts?.[state] ?? 0);
    }
  });
  gauge('meetings', 'Meetings, those in the bin included.', ['status'], async (meetings) => {
    const counts = await meetingsByStatus(db);
    for (const status of recordingStatusSchema.options) meetings.set({ status }, counts.get(status) ?? 0);
  });
  gauge('audio_bytes', 'Stored audio.', [], async (audio) => {
    audio.set((await storageByUser(db)).reduce((sum, { audio_bytes }) => sum + audio_bytes, 0));
  });
  gauge('disk_free_bytes', "Free space on the data folder's disk.", [], async (free) => {
    free.set((await diskFigures(settings.dataDir)).free_bytes);
  });
  gauge('info', "Subrosa's version.", ['version'], async (info) => info.set({ version: packageVersion() }, 1));
}

export function createMetrics(services: Services): Metrics {
  const registry = new Registry();
  collectDefaultMetrics({ register: registry });
  addInstallationGauges(services, registry);
  const requests = new Counter({
    name: 'subrosa_http_requests_total',
    help: 'Requests that this process has answered.',
    labelNames: ['method', 'route', 'status'],
    registers: [registry],
  });
  const durations = new Histogram({
    name: 'subrosa_http_request_duration_seconds',
    help: "Time from a request's headers to the end of its answer.",
    labelNames: ['method', 'route'],
    buckets: [0.005, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 5],
    registers: [registry],
  });
  return {
    registry,
    countRequest(method, route, status, seconds) {
      requests.inc({ method, route, status });
      durations.observe({ method, route }, seconds);
    },
  };
}
