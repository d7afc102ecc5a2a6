import { type ReactElement, useEffect } from 'react';
import type { Overview } from '../../../protocol/operations.ts';
import { refreshResources, useResource } from '../../api/resources.ts';
import { formatBytes, formatCount, joinFacts } from '../../ui/format.ts';
import { ErrorNotice } from '../../ui/Notice.tsx';
import { Loaded, NoRows, Section, Setting } from '../../ui/Section.tsx';
import { Installation } from './Installation.tsx';

const REFRESH_MS = 5000;

const JOB_NAMES: Record<string, string> = {
  transcribe: 'Transcribing files',
  'transcribe-live': 'Transcribing live meetings',
  'compact-live': 'Compressing audio',
  'pack-audio': 'Adding audio to transcripts',
  'write-notes': 'Writing notes',
  'relearn-voices': 'Learning voices anew',
  'suggest-names': 'Suggesting names once voices are learnt',
  'expire-empty': 'Clearing away unused uploads',
  'erase-meeting': 'Erasing meetings',
  'update-index': 'Updating the search index',
  'clear-import': 'Clearing away imports that are cut off',
  'discard-blobs': 'Removing audio',
};

function Queue({ queue }: Pick<Overview, 'queue'>): ReactElement {
  if (queue.length === 0) return <NoRows>Nothing is running or waiting.</NoRows>;
  return (
    <>
      {queue.map(({ kind, running, waiting, scheduled }) => (
        <Setting
          key={kind}
          name={JOB_NAMES[kind] ?? kind}
          description={joinFacts(
            running > 0 && `${running} running`,
            waiting > 0 && `${waiting} waiting`,
            scheduled > 0 && `${scheduled} due later`,
          )}
        />
      ))}
    </>
  );
}

function Storage({ storage, disk }: Overview): ReactElement {
  const total = storage.reduce((sum, { audio_bytes }) => sum + audio_bytes, 0);
  const free = `${formatBytes(disk.free_bytes)} of ${formatBytes(disk.total_bytes)}`;
  return (
    <Section title="Storage" description={`${formatBytes(total)} of audio. The server's disk has ${free} free.`}>
      {storage.map(({ user_id, username, meetings, audio_bytes }) => (
        <Setting key={user_id} name={username} description={formatCount(meetings, 'meeting')}>
          {formatBytes(audio_bytes)}
        </Setting>
      ))}
    </Section>
  );
}

export function SystemSettings(): ReactElement {
  const overview = useResource('GET /system/overview');
  useEffect(() => {
    const timer = setInterval(() => document.hidden || refreshResources(), REFRESH_MS);
    return () => clearInterval(timer);
  }, []);

  return (
    <>
      {overview.data && <ErrorNotice error={overview.error} />}
      <Section title="Queue" description="Everyone's work in the background. Whose meetings they are stays private.">
        <Loaded query={overview} subject="the server's state">
          {({ queue }) => <Queue queue={queue} />}
        </Loaded>
      </Section>
      {overview.data && <Storage {...overview.data} />}
      {overview.data && <Installation {...overview.data} />}
    </>
  );
}
