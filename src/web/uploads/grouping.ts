// Works out which of the files that were picked together are one meeting.
import { isZoomFolder } from '../../protocol/zoom-folder.ts';
import { dayIn, isTimedName, isZoomName, meetingKey, untimedKey } from './meeting-names.ts';
import { isParticipantFile, withParticipants } from './participant-files.ts';
import type { PickedFile } from './picked-files.ts';

export interface MeetingFiles {
  media?: PickedFile;
  /** With media there may be several forms of one transcript, the best first. */
  transcripts: PickedFile[];
}

type KeyOf = (picked: PickedFile) => string | undefined;

/** Those that keep word times and speakers best come first. */
const TRANSCRIPT_FORMS = ['json', 'vtt', 'srt', 'sbv', 'tsv', 'docx', 'txt'];

const pathOf = ({ folders }: PickedFile): string => folders.join('/');
const isInZoomFolder = ({ folders }: PickedFile): boolean => isZoomFolder(folders.at(-1) ?? '');
const byName: KeyOf = (picked) => `${pathOf(picked)}/${meetingKey(picked.file.name)}`;
const byZoomFolder: KeyOf = (picked) => (isInZoomFolder(picked) ? pathOf(picked) : undefined);

/** From the surest sign to the weakest. Each pairs only what those before it have left. */
const MATCHING_KEYS: KeyOf[] = [
  byName,
  byZoomFolder,
  (picked) => (isInZoomFolder(picked) ? undefined : meetingKey(picked.file.name)),
];

function groupBy(files: PickedFile[], keyOf: KeyOf): Map<string, PickedFile[]> {
  const groups = new Map<string, PickedFile[]>();
  for (const picked of files) {
    const key = keyOf(picked);
    if (key !== undefined) groups.set(key, [...(groups.get(key) ?? []), picked]);
  }
  return groups;
}

const isZoomAudio = ({ file }: PickedFile): boolean => file.size > 0 && /\.m4a$/i.test(file.name);

/** Audio before video, which is many times its size. A name that differs only by `(1)` may be a second part. */
function bestCopies(copies: PickedFile[]): PickedFile[] {
  const formOf = ({ file }: PickedFile): string => file.name.replace(/ ?\(\d+\)/, '');
  const audio = copies.filter(isZoomAudio);
  const [best] = (audio.length > 0 ? audio : copies).map(formOf).sort((a, b) => a.length - b.length);
  return copies.filter((picked) => formOf(picked) === best);
}

/** In Zoom's own folder, each part of a meeting is there as audio and as video, whatever their numbers. */
function spareVideos(inFolder: PickedFile[]): PickedFile[] {
  const videos = inFolder.filter(({ file }) => /^(?:video|zoom_)\d*\.mp4$/i.test(file.name));
  const audio = inFolder.filter((picked) => isZoomAudio(picked) && /^audio/i.test(picked.file.name));
  return audio.length === videos.length ? videos : [];
}

/** One file for each meeting, where Zoom wrote it as video and as audio. */
function withoutZoomCopies(media: PickedFile[]): PickedFile[] {
  const namesakes = [
    ...groupBy(media, (picked) => (isZoomName(picked.file.name) ? byName(picked) : undefined)).values(),
  ];
  const folders = groupBy(media, byZoomFolder);
  const best = new Set(namesakes.flatMap(bestCopies));
  const spare = new Set([...folders.values()].flatMap(spareVideos));
  return media.filter((picked) => (best.has(picked) || !isZoomName(picked.file.name)) && !spare.has(picked));
}

function inOrderOfForm(transcripts: PickedFile[]): PickedFile[] {
  function placeOf({ file }: PickedFile): number {
    const place = TRANSCRIPT_FORMS.indexOf(file.name.toLowerCase().split('.').at(-1) ?? '');
    // Zoom's live captions name nobody.
    return place < 0 || /\.cc\.vtt$/i.test(file.name) ? TRANSCRIPT_FORMS.length : place;
  }
  return transcripts.toSorted((a, b) => placeOf(a) - placeOf(b));
}

/** Names may be a day apart, since some tools write them in UTC. */
function mayBeOneMeeting(files: PickedFile[]): boolean {
  const zoomFolders = new Set(files.filter(isInZoomFolder).map(pathOf));
  const days = files.filter(({ file }) => isTimedName(file.name)).flatMap(({ file }) => dayIn(file.name) ?? []);
  return zoomFolders.size < 2 && Math.max(...days) - Math.min(...days) <= 1;
}

export function groupFiles(
  allMedia: PickedFile[],
  transcripts: PickedFile[],
): { meetings: MeetingFiles[]; copies: PickedFile[] } {
  const recordings = allMedia.filter((picked) => !isParticipantFile(picked));
  const chosen = withoutZoomCopies(recordings);
  const { joined: media, spare } = withParticipants(chosen, allMedia.filter(isParticipantFile));
  const pairs = new Map<PickedFile, PickedFile[]>();
  const loose = new Set(transcripts);

  function pairBy(mediaKey: KeyOf, transcriptKey = mediaKey): void {
    const candidates = groupBy([...loose], transcriptKey);
    const unpaired = media.filter((picked) => !pairs.has(picked));
    for (const [key, [first, ...others]] of groupBy(unpaired, mediaKey)) {
      const matches = candidates.get(key);
      // In one folder, namesakes are the same recording in several formats. Otherwise there is no telling which is meant.
      if (!first || !matches || (others.length > 0 && mediaKey !== byName)) continue;
      if (new Set(matches.map(pathOf)).size > 1) continue;
      pairs.set(first, inOrderOfForm(matches));
      for (const match of matches) loose.delete(match);
    }
  }

  for (const sign of MATCHING_KEYS) pairBy(sign);
  pairBy((picked) => `${pathOf(picked)}/${untimedKey(picked.file.name)}`, byName);
  const areOnlyTwo = media.length === 1 && transcripts.length === 1;
  if (areOnlyTwo && mayBeOneMeeting([...media, ...transcripts])) pairBy(() => 'the only two');

  const meetings = [
    ...media.map((picked) => ({ media: picked, transcripts: pairs.get(picked) ?? [] })),
    ...[...loose].map((picked) => ({ transcripts: [picked] })),
  ];
  return { meetings, copies: [...recordings.filter((picked) => !chosen.includes(picked)), ...spare] };
}
