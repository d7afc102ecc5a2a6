import type { ByteSource } from '../byte-source.ts';
import type { HeardTrack, LiveTrack } from '../protocol/recordings.ts';
import type { Transcript } from '../protocol/transcripts.ts';
import type { SpeechModels } from './models/types.ts';
import type { Overlap } from './speakers/overlaps.ts';
import type { Utterance } from './utterance.ts';

export interface SpeechProgress {
  /** Seconds of audio that are done. */
  seconds: number;
  /** 0 to 1. */
  fraction: number;
}

export interface TranscribeOptions {
  /** The built-in ones when left out. */
  models?: SpeechModels;
  /** Stretches whose words are known and are not to be recognised, in order. With no track, one holds for all. */
  leaveOut?: { start: number; end: number; track: HeardTrack | null }[];
  /** Names and terms that may be said, the most important first. They steer local models, and go to no service. */
  hints?: string[];
  /** Finds who spoke when, and recognises no words: every utterance's text is empty. */
  voicesOnly?: boolean;
  /** How many people spoke. They are counted when this is left out. */
  speakers?: number;
  /** What `onCheckpoint` gave in an earlier, interrupted run over the same audio, in order. */
  checkpoints?: Uint8Array[];
  /** Receives the work done since the last checkpoint. The next one waits until this resolves. */
  onCheckpoint?: (checkpoint: Uint8Array) => Promise<void>;
  onProgress?: (progress: SpeechProgress) => void;
  signal?: AbortSignal;
}

export interface AttributedUtterance extends Omit<Utterance, 'interjections'> {
  /** Null in a recording with one track. */
  track: HeardTrack | null;
  speakerId: number;
}

/** Who spoke when. */
export interface Diarization {
  /** In order. */
  utterances: AttributedUtterance[];
  /** Only a segmenter finds any. */
  overlaps: Overlap[];
  /** The speakers were counted, and one more or one fewer would fit nearly as well. */
  isCountDoubtful: boolean;
}

export interface Transcription extends Diarization {
  /** Joined from the utterances. It has no segments when no speech was found. */
  transcript: Transcript;
  /** The model knows only English, and the speech does not seem to be English. */
  isOtherLanguage: boolean;
}

export interface SpeechResult extends Transcription {
  warning: string | null;
  /** How many parties of a file were recognised apart; 1 if its channels were mixed. */
  parties?: number;
}

/** The same stretch of time on both tracks. A track that is left out is silent there. */
export interface TrackSamples {
  length: number;
  mic?: Int16Array;
  system?: Int16Array;
}

/** Gives a meeting's audio from a sample onwards, as it arrives, and ends when the meeting does. */
export type OpenTracks = (fromSample: number) => AsyncIterable<TrackSamples>;

/** Words as first recognised, with no speaker yet. The transcript may have them otherwise, from a pass with more context. */
export interface HeardSegment {
  track: LiveTrack;
  start: number;
  end: number;
  text: string;
}

export interface TrackOptions extends Omit<TranscribeOptions, 'onProgress'> {
  /** Asked when the audio has ended. Unless it is true, whatever is on the microphone alone is one person. */
  isMicrophoneShared(): Promise<boolean>;
  /** Receives each segment once. The first call always comes, with what the checkpoints hold. The next one waits. */
  onHeard?: (segments: HeardSegment[]) => Promise<void>;
  /** Called once, as soon as `isOtherLanguage` would be true. If it throws, the call rejects with that. */
  onOtherLanguage?: () => void;
}

export interface TranscribeMediaOptions extends TranscribeOptions {
  /** The file is a copy with a channel for each party, so nothing need be found out. */
  hasChannelForEachParty?: boolean;
}

export type StereoOptions = Pick<TranscribeOptions, 'models' | 'speakers' | 'hints' | 'onProgress' | 'signal'>;

export interface TrackResult extends Transcription {
  /** The one person at the microphone; null if it was shared, or they said nothing. */
  userSpeakerId: number | null;
}

/** A pool of worker processes, started when there is work and ended when idle. Calls may overlap. */
export interface SpeechEngine {
  /** Rejects with a `SpeechError`, or with the signal's reason. */
  transcribeMedia(source: ByteSource, options?: TranscribeMediaOptions): Promise<SpeechResult>;
  /** Follows a meeting as it goes on, ahead of other work. Rejects as `transcribeMedia` does. */
  transcribeTracks(open: OpenTracks, options: TrackOptions): Promise<TrackResult>;
  /** Takes a stereo file's left and right as two tracks, with one person at the microphone. */
  transcribeStereo(source: ByteSource, left: LiveTrack, options?: StereoOptions): Promise<SpeechResult>;
  close(): Promise<void>;
}
