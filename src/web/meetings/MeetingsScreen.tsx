import { useMutation } from '@tanstack/react-query';
import { AudioLines, Mic, Share2, Tag } from 'lucide-react';
import type { ReactElement } from 'react';
import { useNavigate } from 'react-router';
import { useTranscriptionStatus } from '../api/models.ts';
import { addSampleMeeting, itemsOf, type ListFilter, useRecordingList } from '../api/recordings.ts';
import { groupRuns } from '../group-runs.ts';
import { IMPORT_LIMITS } from '../limits-text.ts';
import { TextLeavesNotice } from '../notes/TextLeaves.tsx';
import { ModelSetupOffer } from '../settings/models/ModelSetup.tsx';
import { useStore } from '../store.ts';
import { Button, LinkButton } from '../ui/Button.tsx';
import { EmptyState, LoadError } from '../ui/EmptyState.tsx';
import { formatDay } from '../ui/format.ts';
import { MoreButton } from '../ui/MoreButton.tsx';
import { Page } from '../ui/Page.tsx';
import { Skeleton } from '../ui/Skeleton.tsx';
import { toastError } from '../ui/Toast.tsx';
import { ImportButton } from '../uploads/ImportButton.tsx';
import { uploads } from '../uploads/uploads.ts';
import { Bin } from './Bin.tsx';
import { Filters, useListFilter } from './Filters.tsx';
import { MeetingRow, UploadRow } from './MeetingRow.tsx';
import styles from './MeetingsScreen.module.css';
import { RedoOffer } from './RedoOffer.tsx';
import { AudioLeavesNotice, ModelLimits } from './TranscriptionNotes.tsx';

function NoMeetings(): ReactElement {
  const navigate = useNavigate();
  const staysHere = useTranscriptionStatus()?.audio_sent_to === null;
  const sample = useMutation({
    mutationFn: addSampleMeeting,
    onSuccess: ({ id }) => navigate(`/meetings/${id}`),
    onError: toastError,
  });
  const actions = (
    <>
      <LinkButton to="/record" variant="primary" icon={Mic}>
        Record a meeting
      </LinkButton>
      <ImportButton>Import a recording</ImportButton>
      <Button busy={sample.isPending} onClick={() => sample.mutate()}>
        Try the sample meeting
      </Button>
    </>
  );
  return (
    <div className={styles.welcome}>
      <EmptyState icon={AudioLines} title="Bring in your first meeting" actions={actions}>
        Record one, or drop a file here, to get a searchable transcript of who said what.
        {staysHere && ' It is made on this server, and goes nowhere else.'}
      </EmptyState>
    </div>
  );
}

function NothingListed({ filter: { scope, tag } }: { filter: ListFilter }): ReactElement {
  if (tag) {
    return (
      <EmptyState icon={Tag} title="No meetings with this tag">
        Choose another tag, or add this one on a meeting’s page.
      </EmptyState>
    );
  }
  if (scope === 'shared') {
    return (
      <EmptyState icon={Share2} title="Nothing is shared with you">
        Meetings that other users of this server share with you appear here.
      </EmptyState>
    );
  }
  return <NoMeetings />;
}

export function MeetingsScreen(): ReactElement {
  const filter = useListFilter();
  const isBin = filter.scope === 'bin';
  const list = useRecordingList(filter);
  const allUploads = useStore(uploads);
  const recordings = itemsOf(list.data);
  const unlisted = allUploads.filter((upload) => !recordings.some(({ id }) => id === upload.id));

  return (
    <Page title="Meetings" subtitle={`Drop files anywhere to import them. ${IMPORT_LIMITS}`}>
      <ModelSetupOffer />
      <RedoOffer className={styles.group} />
      <AudioLeavesNotice className={styles.group} />
      <TextLeavesNotice className={styles.group} />
      <Filters filter={filter} />
      {unlisted.length > 0 && (
        <ul className={styles.group} aria-label="Uploads" aria-live="polite">
          {unlisted.map((upload) => (
            <UploadRow key={upload.id} upload={upload} />
          ))}
        </ul>
      )}
      {list.isPending && <Skeleton label="Loading meetings" />}
      {list.isLoadingError && <LoadError title="Your meetings could not be loaded" query={list} />}
      {list.data && isBin && <Bin recordings={recordings} />}
      {list.data && !isBin && recordings.length === 0 && !list.hasNextPage && <NothingListed filter={filter} />}
      {groupRuns(isBin ? [] : recordings, ({ held_at }) => new Date(held_at).toDateString()).map((day) => (
        <section key={formatDay(day[0].held_at)} className={styles.group}>
          <h2 className={styles.day}>{formatDay(day[0].held_at)}</h2>
          <ul>
            {day.map((recording) => (
              <MeetingRow
                key={recording.id}
                recording={recording}
                upload={allUploads.find(({ id }) => id === recording.id)}
              />
            ))}
          </ul>
        </section>
      ))}
      <MoreButton query={list} label="Show older meetings" />
      {list.data && (
        <div className={styles.model}>
          <ModelLimits />
        </div>
      )}
    </Page>
  );
}
