// Takes one meeting's files to the server: as a new meeting, or into the one that has part of them already.
import type { FileDetails, FileLookup } from '../../protocol/importing.ts';
import type { Recording } from '../../protocol/recordings.ts';
import { hasCode, isTransient } from '../api/errors.ts';
import { createRecording, deleteRecording, syncRecording } from '../api/recordings.ts';
import { request } from '../api/session.ts';
import { describeFile } from './file-details.ts';
import type { MeetingFiles } from './grouping.ts';
import type { PickedFile } from './picked-files.ts';
import { ask, passOver } from './report.ts';
import { sendTranscript } from './send-transcript.ts';
import { persist } from './transfer.ts';
import { queueUpload, sendAndShow, showRefusal, type Turn } from './uploads.ts';

/** A meeting that a lone file seems to belong to. */
export interface Counterpart {
  meeting: Recording;
  isCertain: boolean;
}

export function lacksAudio({ is_text_only, source, added_audio, status }: Recording): boolean {
  return is_text_only && source === 'file' && status === 'ready' && added_audio !== 'packing';
}

async function lookUp(turn: Turn, body: FileLookup): Promise<Recording | null> {
  return (await persist(turn, () => request('POST /recordings/lookup', { body, signal: turn.signal }))).recording;
}

async function lookUpAny(turn: Turn, files: PickedFile[]): Promise<Recording | null> {
  for (const picked of files) {
    const meeting = await lookUp(turn, await describeFile(picked, turn.signal));
    if (meeting) return meeting;
  }
  return null;
}

async function sendAsNew(turn: Turn, details: FileDetails): Promise<void> {
  turn.sendTo(turn.id, (again) => sendAsNew(again, details));
  await persist(turn, () => createRecording({ ...details, id: turn.id }));
  if (turn.signal.aborted) await deleteRecording(turn.id);
  await sendAndShow(turn);
}

async function sendAudioTo(turn: Turn, meeting: Recording, details: FileDetails): Promise<void> {
  const { id } = meeting;
  turn.sendTo(id, (again) => sendAudioTo(again, meeting, details));
  await persist(turn, () =>
    syncRecording('POST /recordings/{id}/added-audio', { params: { id }, body: details }),
  ).catch((error: unknown) => {
    // The line would take this for an upload that was called off, and say nothing.
    throw hasCode(error, 'not_found') ? new Error('Its meeting was deleted, or is in the bin.') : error;
  });
  await sendAndShow(turn);
}

export function addAudio(meeting: Recording, picked: PickedFile): void {
  const send = async (turn: Turn): Promise<void> => sendAudioTo(turn, meeting, await describeFile(picked, turn.signal));
  queueUpload(picked.file, 'media', send, meeting.id);
}

/** Sends the best form of a transcript that can be read. Those that cannot are shown as refused. */
async function sendBestOf<Result>(
  { signal }: Turn,
  forms: PickedFile[],
  send: (form: PickedFile) => Promise<Result>,
): Promise<Result | null> {
  for (const [index, form] of forms.entries()) {
    try {
      const result = await send(form);
      passOver(
        'copy',
        forms.slice(index + 1).map(({ file }) => file.name),
      );
      return result;
    } catch (error) {
      if (isTransient(error) || signal.aborted) throw error;
      showRefusal(form.file, error);
    }
  }
  return null;
}

async function sendTranscriptTo(meeting: Recording, picked: PickedFile, signal: AbortSignal): Promise<void> {
  try {
    await sendTranscript(picked, { into: meeting.id, signal });
  } catch (error) {
    if (!hasCode(error, 'would_replace_edits')) throw error;
    const replace = (turn: Turn): Promise<Recording> =>
      sendTranscript(picked, { into: meeting.id, replace: true, signal: turn.signal });
    const answers = [
      { label: 'Replace', act: () => queueUpload(picked.file, 'text', replace) },
      { label: 'Import separately', act: () => importAnyway({ transcripts: [picked] }) },
    ];
    ask({ kind: 'edits', file: picked.file, meeting, answers });
  }
}

function queueMeeting(files: MeetingFiles, isAfterMedia: boolean, work: (turn: Turn) => Promise<unknown>): void {
  const shown = files.media ?? files.transcripts[0];
  if (shown) queueUpload(shown.file, files.media || isAfterMedia ? 'media' : 'text', work);
}

/** The transcript goes first, so that its audio is never transcribed. */
async function makeMeeting(turn: Turn, { transcripts }: MeetingFiles, audio?: FileDetails): Promise<void> {
  const meeting = await sendBestOf(turn, transcripts, (form) => sendTranscript(form, { signal: turn.signal }));
  if (audio) await (meeting ? sendAudioTo(turn, meeting, audio) : sendAsNew(turn, audio));
}

function importAnyway(files: MeetingFiles): void {
  queueMeeting(files, false, async (turn) =>
    makeMeeting(turn, files, files.media && (await describeFile(files.media, turn.signal))),
  );
}

function pointOut(turn: Turn, files: MeetingFiles, meeting: Recording): void {
  const answers = [{ label: 'Import anyway', act: () => importAnyway(files) }];
  ask({ kind: 'duplicate', file: turn.file, meeting, answers });
}

async function joinTo(
  turn: Turn,
  meeting: Recording,
  { transcripts }: MeetingFiles,
  audio?: FileDetails,
): Promise<void> {
  if (audio) await sendAudioTo(turn, meeting, audio);
  else await sendBestOf(turn, transcripts, (form) => sendTranscriptTo(meeting, form, turn.signal));
}

async function bringIn(turn: Turn, files: MeetingFiles, counterpart?: Counterpart): Promise<void> {
  const audio = files.media && (await describeFile(files.media, turn.signal));
  const mixAlone = files.media?.mix ? [files.media.mix] : [];
  const withAudio = audio && ((await lookUp(turn, audio)) ?? (await lookUpAny(turn, mixAlone)));
  const withText = await lookUpAny(turn, files.transcripts);
  if (withAudio) {
    const forms = withText ? [] : files.transcripts;
    const wasTaken = (await sendBestOf(turn, forms, (form) => sendTranscriptTo(withAudio, form, turn.signal))) !== null;
    return wasTaken ? undefined : pointOut(turn, files, withAudio);
  }
  if (withText)
    return audio && lacksAudio(withText) ? joinTo(turn, withText, files, audio) : pointOut(turn, files, withText);
  if (!counterpart) return makeMeeting(turn, files, audio);

  const { meeting, isCertain } = counterpart;
  const join = (now: Turn): Promise<void> => joinTo(now, meeting, files, audio);
  if (isCertain) return join(turn);
  const answers = [
    { label: 'Add to it', act: () => queueMeeting(files, true, join) },
    { label: 'Import separately', act: () => importAnyway(files) },
  ];
  ask({ kind: 'counterpart', file: turn.file, meeting, answers });
}

export function importMeeting(files: MeetingFiles, counterpart?: Counterpart): void {
  // A transcript's counterpart may still be uploading.
  queueMeeting(files, counterpart !== undefined, (turn) => bringIn(turn, files, counterpart));
}
