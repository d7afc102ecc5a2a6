// Zoom's folder as a tar archive: a file for each participant, and perhaps their mix. They become tracks of one part.

import { Header } from 'tar/header';
import { MAX_ARCHIVE_ENTRIES } from '../../../protocol/limits.ts';
import { PARTICIPANTS_FOLDER } from '../../../protocol/zoom-folder.ts';
import { SpeechError } from '../../errors.ts';
import { type Bytes, slice, textAt } from './bytes.ts';
import type { SurveyedPart } from './survey.ts';

const BLOCK_BYTES = 512;
const MAGIC_AT = 257;
/** Encoders pad their files differently. */
const LENGTH_SLACK_SECONDS = 1.5;
const MEDIA_NAME = /(?:^|\/)[^./][^/]*\.(?:m4a|mp[34]|wav|flac|ogg|opus|aac|webm|mk[av]|mov)$/i;

interface Member {
  path: string;
  bytes: Bytes;
}

export function isTar(bytes: Bytes): boolean {
  return textAt(bytes, MAGIC_AT, 5) === 'ustar' && headerAt(bytes, 0) !== null;
}

function headerAt(bytes: Bytes, position: number): Header | null {
  try {
    const header = new Header(bytes.read(position, BLOCK_BYTES));
    return header.cksumValid && Number.isSafeInteger(header.size) && Number(header.size) >= 0 ? header : null;
  } catch {
    return null;
  }
}

/** A path that the header has no room for stands in an entry before it, in GNU's form or POSIX's. */
function longPath({ type }: Header, body: Bytes): string | undefined {
  const text = body.read(0, 4096).toString();
  if (type === 'NextFileHasLongPath') return text.split('\0')[0];
  return type === 'ExtendedHeader' ? /^\d+ path=(.*)$/m.exec(text)?.[1] : undefined;
}

export function mediaIn(archive: Bytes): Member[] {
  const members: Member[] = [];
  let [position, entries] = [0, 0];
  let path: string | undefined;
  for (let header = headerAt(archive, 0); header; header = headerAt(archive, position)) {
    if (++entries > MAX_ARCHIVE_ENTRIES) {
      throw new SpeechError('not_media', `This archive has more entries than the limit of ${MAX_ARCHIVE_ENTRIES}.`);
    }
    const [start, size] = [position + BLOCK_BYTES, header.size ?? 0];
    const bytes = slice(archive, start, start + size);
    if (header.type === 'File') members.push({ path: path ?? header.path ?? '', bytes });
    path = longPath(header, bytes);
    position = start + Math.ceil(size / BLOCK_BYTES) * BLOCK_BYTES;
  }
  return members.filter((member) => MEDIA_NAME.test(member.path));
}

function lastsAsLong(one: SurveyedPart, other: SurveyedPart): boolean {
  return Math.abs((one.duration ?? Number.NaN) - (other.duration ?? Number.NaN)) <= LENGTH_SLACK_SECONDS;
}

function sideBySide(files: [SurveyedPart, ...SurveyedPart[]], doubt: SurveyedPart['doubt']): SurveyedPart {
  const tracks = files.flatMap((file) => file.tracks.map((track) => ({ ...track, start: 0 })));
  const duration = Math.max(...files.map((file) => file.duration ?? 0)) || null;
  const isCutShort = files.some((file) => file.isCutShort);
  return { ...files[0], tracks, duration, soundDuration: null, isCutShort, doubt };
}

export function surveyParticipants(archive: Bytes, surveyFile: (bytes: Bytes) => SurveyedPart): SurveyedPart {
  const members = mediaIn(archive);
  const isOwn = ({ path }: Member): boolean => path.split('/').at(-2) === PARTICIPANTS_FOLDER;
  const [own, mixes] = [members.filter(isOwn), members.filter((member) => !isOwn(member))];
  const audioMixes = mixes.filter(({ path }) => !/\.(?:mp4|mov|mkv)$/i.test(path));
  const [mixFile, secondMix] = audioMixes.length > 0 ? audioMixes : mixes;
  if (own.length === 0 || secondMix) {
    const needed = `one recording, with a file for each participant in "${PARTICIPANTS_FOLDER}"`;
    throw new SpeechError('not_media', `An archive is read only if it holds ${needed}. Unpack this one first.`);
  }
  const surveyed = own.map(({ bytes }) => surveyFile(bytes));
  const readable = surveyed.filter(({ failure }) => !failure);
  const mix = mixFile && surveyFile(mixFile.bytes);
  // Older versions of Zoom cut the silences out of a participant's file. The mix has those words at their right times.
  if (mix && !mix.failure) return sideBySide([mix, ...readable.filter((file) => lastsAsLong(file, mix))], null);

  const [first, ...others] = readable;
  if (!first) throw surveyed[0]?.failure;
  const areInStep = others.every((file) => lastsAsLong(file, first));
  const part = sideBySide(
    [first, ...others],
    areInStep ? null : 'The participants’ files differ in length. Each was taken to start when the meeting did.',
  );
  return { ...part, leftOut: { unreadable: readable.length < surveyed.length, dubbed: false } };
}
