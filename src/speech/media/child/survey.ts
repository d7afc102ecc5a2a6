// What a file holds: its parts, and the tracks of each that are to be read.
import { SpeechError } from '../../errors.ts';
import type { Bytes } from './bytes.ts';
import { broadcastWavDate, isBoxedPicture, isCutShort, withRightWavSize } from './containers.ts';
import { datesOf } from './dates.ts';
import type { Ffmpeg } from './ffmpeg.ts';
import { splitFlv } from './flv.ts';
import { splitAtHeaders, splitMp3 } from './joins.ts';
import { isTar, surveyParticipants } from './participant-files.ts';
import type { Part, StreamPart } from './parts.ts';
import { notMedia, type Opening, type Probe, probe, type Stream, seconds } from './probe.ts';
import { splitProgramStream } from './program-stream.ts';
import { splitTransportStream } from './transport-stream.ts';

export interface Track {
  opening: Opening;
  index: number;
  codec: string;
  channels: number;
  /** Lossless, with more than 16 bits a sample. */
  deep: boolean;
  /** Seconds from the start of the part to its first sound. Null where its timestamps tell, less the part's `origin`. */
  start: number | null;
}

export interface SurveyedPart {
  format: string;
  tracks: Track[];
  /** Why it has no tracks. */
  failure: SpeechError | null;
  leftOut: { unreadable: boolean; dubbed: boolean };
  origin: number;
  /** Seconds from the start of the part before. Null if it follows that one's end. */
  offset: number | null;
  duration: number | null;
  /** The stated duration where it is surely that of the sound, and not that of a longer video. */
  soundDuration: number | null;
  /** When the video ends, or else where to find that out. */
  video: { end: number } | { opening: Opening; start: number | null } | null;
  isCutShort: boolean;
  /** A sentence for the user, if its tracks may be out of step. */
  doubt: string | null;
  dateTags: string[];
}

interface Candidate {
  opening: Opening;
  stream: Stream | undefined;
  start: number | null;
}

/** By FFmpeg's name for the format. */
const SPLITTERS: Record<string, (bytes: Bytes) => Part[]> = {
  flv: splitFlv,
  mp3: splitMp3,
  mpeg: splitProgramStream,
  mpegts: splitTransportStream,
};

const isAudio = (stream: Stream): boolean => stream.codec_type === 'audio';
const languageOf = (stream: Stream | undefined): string => stream?.tags?.language ?? 'und';

function toTrack(opening: Opening, stream: Stream, start: number | null): Track {
  const { index, channels = 1, codec_name: codec = '', sample_fmt = '' } = stream;
  const deep = /^(pcm_|flac|alac|wavpack|ape|wmalossless)/.test(codec) && !/^(u8|s16)/.test(sample_fmt);
  return { opening, index, codec, channels, deep, start };
}

function whyNoTracks(candidates: Candidate[]): SpeechError {
  if (candidates.length === 0) return new SpeechError('no_audio_track', 'This file has no audio track.');
  return new SpeechError('damaged_media', 'The audio track is damaged, or in an encoding that Subrosa cannot read.');
}

/** Every track counts, as a screen recorder keeps microphone and call apart; only dubbed versions are left out. */
function chooseTracks(candidates: Candidate[]): Pick<SurveyedPart, 'tracks' | 'failure' | 'leftOut'> {
  const readable = candidates.flatMap(({ stream, ...rest }) =>
    stream?.sample_fmt && stream.channels ? [{ stream, ...rest }] : [],
  );
  const main = languageOf((readable.find(({ stream }) => stream.disposition?.default) ?? readable[0])?.stream);
  const chosen = readable.filter(({ stream }) => main === 'und' || [main, 'und'].includes(languageOf(stream)));
  return {
    tracks: chosen.map(({ opening, stream, start }) => toTrack(opening, stream, start)),
    failure: chosen.length === 0 ? whyNoTracks(candidates) : null,
    leftOut: { unreadable: readable.length < candidates.length, dubbed: chosen.length < readable.length },
  };
}

function tagsOf({ tags, streams }: Probe): Probe['tags'][] {
  return [tags, ...streams.map((stream) => stream.tags ?? {})];
}

function surveyWhole(ffmpeg: Ffmpeg, bytes: Bytes, known?: Probe): SurveyedPart {
  const opening = { bytes: withRightWavSize(bytes) };
  const probed = known ?? probe(ffmpeg, opening);
  const isUnreadable = probed instanceof SpeechError;
  const found = isUnreadable ? { format: '', streams: [], origin: 0, duration: null, tags: {} } : probed;
  const { format, streams, origin } = found;
  const choice = chooseTracks(streams.filter(isAudio).map((stream) => ({ opening, stream, start: null })));
  const video = streams.find((stream) => stream.codec_type === 'video' && !stream.disposition?.attached_pic);

  // Matroska and fragmented MP4 may state when they end, rather than how long they last.
  const lessOrigin = (end: number | null): number | null =>
    end && /^(matroska|mov)/.test(format) && origin > 0 && origin < end ? end - origin : end;
  const duration = lessOrigin(found.duration);
  // A track that starts late in a fragmented MP4 is given the duration of the video.
  const stated = choice.tracks.map(({ index }) => streams[index]?.duration);
  const durations = stated.map((text) => (text === video?.duration ? 0 : (seconds(text) ?? 0)));
  // Other formats fill in a track's duration with the file's.
  const statesTracks = /^(mov|mp3|flac)/.test(format);
  const durationIfOnlySound = choice.tracks.length === streams.length ? duration : null;
  return {
    ...choice,
    failure: isUnreadable ? probed : choice.failure,
    format,
    origin,
    offset: null,
    duration,
    soundDuration: duration && (statesTracks ? lessOrigin(Math.max(0, ...durations)) : durationIfOnlySound),
    video: video ? { opening, start: null } : null,
    isCutShort: isCutShort(bytes),
    doubt: null,
    dateTags: datesOf(tagsOf(found), broadcastWavDate(bytes)),
  };
}

function videoOf({ video, format }: StreamPart): SurveyedPart['video'] {
  if (!video) return null;
  // A program stream gives a time to only some of its frames.
  return format === 'mpeg' ? { opening: { bytes: video.bytes, format }, start: video.start } : { end: video.end };
}

function surveyStream(ffmpeg: Ffmpeg, part: StreamPart, whole: Probe): SurveyedPart {
  const { format, offset, duration } = part;
  const candidates = part.tracks.map(({ bytes, id, start }) => {
    const opening = { bytes, format };
    const probed = probe(ffmpeg, opening);
    const audio = probed instanceof SpeechError ? [] : probed.streams.filter(isAudio);
    return { opening, start, stream: audio.find((stream) => format === 'flv' || Number(stream.id) === id) };
  });
  return {
    ...chooseTracks(candidates),
    format,
    origin: 0,
    offset,
    duration,
    soundDuration: null,
    video: videoOf(part),
    isCutShort: false,
    doubt: null,
    dateTags: datesOf(tagsOf(whole), undefined),
  };
}

export function survey(ffmpeg: Ffmpeg, bytes: Bytes): SurveyedPart[] {
  if (isBoxedPicture(bytes)) throw notMedia();
  if (isTar(bytes)) return [surveyParticipants(bytes, (file) => surveyWhole(ffmpeg, file))];
  const files = splitAtHeaders(bytes);
  if (files) return files.map((file) => surveyWhole(ffmpeg, file.bytes));

  const whole = probe(ffmpeg, { bytes });
  if (whole instanceof SpeechError) throw whole;
  // FFmpeg gives the name of MP3 to the older layers too.
  const isOlderLayer = whole.format === 'mp3' && whole.streams.every((stream) => stream.codec_name !== 'mp3');
  const parts = isOlderLayer ? [] : (SPLITTERS[whole.format]?.(bytes) ?? []);
  const isSplit = parts.some((part) => ('tracks' in part ? part.tracks.length > 0 : parts.length > 1));
  if (!isSplit) return [surveyWhole(ffmpeg, bytes, whole)];
  return parts.map((part) => ('tracks' in part ? surveyStream(ffmpeg, part, whole) : surveyWhole(ffmpeg, part.bytes)));
}
