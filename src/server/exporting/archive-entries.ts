import { toJson } from '../../formats/index.ts';
import { recordingSchema } from '../../protocol/recordings.ts';
import { openPlayable, readBlocks } from '../audio/playable.ts';
import { readNoteLines } from '../notes/queries.ts';
import { threadRunnerFor } from '../platform/off-thread.ts';
import type { RecordingRow } from '../platform/tables.ts';
import { presentRecordings } from '../recordings/present.ts';
import { findOwnRecording } from '../recordings/queries.ts';
import type { Services } from '../services.ts';
import { readTranscriptJson } from '../transcripts/queries.ts';
import { folderNamer } from './folder-names.ts';
import type * as tasks from './thread-tasks.ts';
import type { ZipEntry } from './zip.ts';

const offThread = threadRunnerFor<typeof tasks>('exporting');

async function* meetingFiles(
  services: Services,
  recording: RecordingRow,
  withAudio: boolean,
): AsyncGenerator<[name: string, content: ZipEntry['content']]> {
  const { db } = services;
  const details = recordingSchema.parse((await presentRecordings(db, [recording], recording.owner_id))[0]);
  const transcript = await readTranscriptJson(db, recording, recording.owner_id, { withWords: true });
  const notes = await readNoteLines(db, recording.id, recording.owner_id);
  const live_notes = await db
    .selectFrom('live_notes')
    .select(['id', 'at', 'text'])
    .where('recording_id', '=', recording.id)
    .orderBy('at')
    .execute();
  const heading = { title: recording.title };
  yield ['meeting.json', Buffer.from(toJson({ ...details, notes, live_notes }))];
  yield ['transcript.json', await offThread('writeExport', transcript, 'json', heading)];
  yield ['transcript.md', await offThread('writeExport', transcript, 'md', heading, notes)];
  if (withAudio && details.has_audio) {
    const { source, extension } = await openPlayable(services, recording);
    yield [`audio.${extension}`, readBlocks(source, { start: 0, end: source.size })];
  }
}

/** The files of every meeting that a user owns, outside the bin. One meeting is in memory at a time. */
export async function* archiveEntries(
  services: Services,
  userId: string,
  withAudio: boolean,
): AsyncGenerator<ZipEntry> {
  const { db } = services;
  const nameFolder = folderNamer();
  const meetings = db.selectFrom('recordings').select('id').where('owner_id', '=', userId);
  for (const { id } of await meetings.orderBy('held_at').orderBy('id').execute()) {
    const recording = await findOwnRecording(db, userId, id);
    if (!recording || recording.binned_at !== null) continue;
    const modified = new Date(recording.held_at);
    const folder = nameFolder(modified, recording.title);
    for await (const [name, content] of meetingFiles(services, recording, withAudio)) {
      yield { path: `${folder}/${name}`, modified, content };
    }
  }
}
