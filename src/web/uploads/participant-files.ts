// Zoom's file for each participant. A meeting's files are sent as one tar archive, whose members the server reads apart.
import { MAX_PARTICIPANT_FILES } from '../../protocol/limits.ts';
import { isZoomFolder, PARTICIPANTS_FOLDER } from '../../protocol/zoom-folder.ts';
import { meetingKey } from './meeting-names.ts';
import type { PickedFile } from './picked-files.ts';

const BLOCK_BYTES = 512;
const IN_THE_CLOUD = /^GMT\d{8}-\d{6}_Recording_separate\d+\.m4a$/i;
/** The participant's name and number, and then the number that the mix has too. */
const ON_A_COMPUTER = /^audio\D.*\d(\d{10})\.m4a$/i;

export function isParticipantFile({ file: { name }, folders }: PickedFile): boolean {
  return folders.at(-1) === PARTICIPANTS_FOLDER || IN_THE_CLOUD.test(name) || ON_A_COMPUTER.test(name);
}

function meetingFolders({ folders }: PickedFile): string[] {
  return folders.at(-1) === PARTICIPANTS_FOLDER ? folders.slice(0, -1) : folders;
}

const folderOf = (picked: PickedFile): string => meetingFolders(picked).join('/');

/** Zoom writes a new set of files each time that recording is stopped and started. */
function recordingOf(picked: PickedFile): string {
  const { name } = picked.file;
  return `${folderOf(picked)}/${IN_THE_CLOUD.test(name) ? meetingKey(name) : (ON_A_COMPUTER.exec(name)?.[1] ?? '')}`;
}

function mixFor(participant: PickedFile, media: PickedFile[]): PickedFile | undefined {
  const { name } = participant.file;
  const beside = media.filter((picked) => folderOf(picked) === folderOf(participant));
  const isNamesake = ({ file }: PickedFile): boolean => {
    const number = /^(?:audio|video)(\d{6,})\./i.exec(file.name)?.[1];
    return number ? name.endsWith(`${number}.m4a`) : meetingKey(file.name) === meetingKey(name);
  };
  const isOnlyOne = beside.length === 1 && participant.folders.at(-1) === PARTICIPANTS_FOLDER;
  return beside.find(isNamesake) ?? (isOnlyOne ? beside[0] : undefined);
}

/** The POSIX header of a file, with nothing in it that differs from one day to the next, so that its digest stays. */
function tarHeader(path: string, size: number): Uint8Array<ArrayBuffer> {
  const header = new Uint8Array(BLOCK_BYTES);
  const put = (at: number, text: string): void => header.set(new TextEncoder().encode(text), at);
  put(0, path);
  put(100, '0000600');
  put(124, size.toString(8).padStart(11, '0'));
  put(148, `${' '.repeat(8)}0`);
  put(257, 'ustar\u000000');
  const checksum = header.reduce((sum, byte) => sum + byte, 0);
  put(148, `${checksum.toString(8).padStart(6, '0')}\0`);
  return header;
}

/** Nothing is copied: the browser reads each file only when its turn comes to be sent. */
function asOneFile(participants: [PickedFile, ...PickedFile[]], mix?: PickedFile): PickedFile {
  const members = participants.map(({ file }, index) => ({ path: `${PARTICIPANTS_FOLDER}/${index + 1}.m4a`, file }));
  if (mix) members.unshift({ path: 'mix.m4a', file: mix.file });
  const blocks = members.flatMap(({ path, file }) => {
    const padding = Math.ceil(file.size / BLOCK_BYTES) * BLOCK_BYTES - file.size;
    return [tarHeader(path, file.size), file, new Uint8Array(padding)];
  });
  const { file } = mix ?? participants[0];
  const folders = meetingFolders(participants[0]);
  const isNamed = mix || IN_THE_CLOUD.test(file.name);
  const name = isNamed
    ? file.name.replace(/_separate\d+/i, '')
    : `${folders.findLast(isZoomFolder) ?? 'Zoom meeting'}.m4a`;
  const archive = new File([...blocks, new Uint8Array(2 * BLOCK_BYTES)], name, { lastModified: file.lastModified });
  return { file: archive, folders, mix };
}

/** `media` has one file for each meeting. Gives them with their participants' files, and those that are not needed. */
export function withParticipants(
  media: PickedFile[],
  participants: PickedFile[],
): { joined: PickedFile[]; spare: PickedFile[] } {
  const groups = new Map<PickedFile | string, [PickedFile, ...PickedFile[]]>();
  for (const participant of participants) {
    const key = mixFor(participant, media) ?? recordingOf(participant);
    const group = groups.get(key);
    groups.set(key, group ? [...group, participant] : [participant]);
  }
  const spare: PickedFile[] = [];
  const mixes = media.map((mix) => {
    const group = groups.get(mix);
    if (group && group.length <= MAX_PARTICIPANT_FILES) return asOneFile(group, mix);
    spare.push(...(group ?? []));
    return mix;
  });
  const unmixed = [...groups].flatMap(([key, group]) => {
    if (typeof key !== 'string') return [];
    return group.length > 1 ? asOneFile(group) : group;
  });
  return { joined: [...mixes, ...unmixed], spare };
}
