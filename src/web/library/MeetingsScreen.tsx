import { useMutation } from '@tanstack/react-query';
import { AudioLines, Mic, Share2, Tag } from 'lucide-react';
import type { ReactElement } from 'react';
import { Link, useNavigate } from 'react-router';
import type { Recording } from '../../protocol/recordings.ts';
import { useTranscriptionStatus } from '../api/models.ts';
import { addSampleMeeting, itemsOf, type ListFilter, useRecordingList } from '../api/recordings.ts';
import { groupRuns } from '../lib/group-runs.ts';
import { useStore } from '../lib/store.ts';
import { ModelSetupOffer } from '../model-setup/ModelSetup.tsx';
import { TextLeavesNotice } from '../notes/TextLeaves.tsx';
import { Button, LinkButton } from '../ui/Button.tsx';
import { EmptyState, LoadError } from '../ui/EmptyState.tsx';
import { formatDay } from '../ui/format.ts';
import { MoreButton } from '../ui/MoreButton.tsx';
import { Page } from '../ui/Page.tsx';
import { Skeleton } from '../ui/Skeleton.tsx';
import { toastError } from '../ui/Toast.tsx';
import { ImportButton } from '../uploads/ImportButton.tsx';
import { uploads } from '../uploads/uploads.ts';
import { IMPORT_LIMITS } from '../wording/limits.ts';
import { AudioLeavesNotice, ModelLimits } from '../wording/TranscriptionNotices.tsx';
import { Bin } from './Bin.tsx';
import { Filters, RECENTLY_ADDED, useListFilter } from './Filters.tsx';
import { ImportReport } from './ImportReport.tsx';
import { useJustImported } from './just-imported.ts';
import { MeetingRow } from './MeetingRow.tsx';
import styles from './MeetingsScreen.module.css';
import { RedoOffer } from './RedoOffer.tsx';

/** About as many as fit on a screen. */
const ROWS_IN_SIGHT = 8;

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
  const isByArrival = filter.order === 'added';
  const onTop = recordings.slice(0, ROWS_IN_SIGHT);
  const outOfSight = useJustImported(onTop);
  const isWholeList = ['all', 'own'].includes(filter.scope) && !filter.tag && !isByArrival;
  const justImported = isWholeList && onTop.length === ROWS_IN_SIGHT ? outOfSight : [];
  const unlisted = allUploads.filter((upload) => ![...onTop, ...justImported].some(({ id }) => id === upload.id));
  const dateOf = ({ created_at, held_at }: Recording): string => (isByArrival ? created_at : held_at);

  function rowOf(recording: Recording, withDay: boolean): ReactElement {
    const upload = allUploads.find(({ id }) => id === recording.id);
    return <MeetingRow key={recording.id} recording={recording} upload={upload} withDay={withDay} />;
  }

  return (
    <Page title="Meetings" subtitle={`Drop files or folders anywhere to import them. ${IMPORT_LIMITS}`}>
      <ImportReport uploads={unlisted} />
      <ModelSetupOffer />
      <RedoOffer className={styles.group} />
      <AudioLeavesNotice className={styles.group} />
      <TextLeavesNotice className={styles.group} />
      <Filters filter={filter} />
      {justImported.length > 0 && (
        <section className={styles.group}>
          <div className={styles.day}>
            <h2>Just imported</h2>
            <Link to={RECENTLY_ADDED}>See all</Link>
          </div>
          <ul>{justImported.map((recording) => rowOf(recording, true))}</ul>
        </section>
      )}
      {list.isPending && <Skeleton label="Loading meetings" />}
      {list.isLoadingError && <LoadError title="Your meetings could not be loaded" query={list} />}
      {list.data && isBin && <Bin recordings={recordings} />}
      {list.data && !isBin && recordings.length === 0 && !list.hasNextPage && <NothingListed filter={filter} />}
      {groupRuns(isBin ? [] : recordings, (recording) => new Date(dateOf(recording)).toDateString()).map((day) => (
        <section key={formatDay(dateOf(day[0]))} className={styles.group}>
          <h2 className={styles.day}>{formatDay(dateOf(day[0]))}</h2>
          <ul>{day.map((recording) => rowOf(recording, isByArrival))}</ul>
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
