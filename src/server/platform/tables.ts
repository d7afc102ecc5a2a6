import type { ColumnType, Generated, Kysely, Selectable } from 'kysely';
import type { Role } from '../../protocol/accounts.ts';
import type { AuditAction } from '../../protocol/audit.ts';
import type { CompanionState } from '../../protocol/companion.ts';
import type { CreationKind } from '../../protocol/creations.ts';
import type { DateSource } from '../../protocol/importing.ts';
import type { TrackedLine } from '../../protocol/notes.ts';
import type { AddedAudio, HeardTrack, RecordingStatus, Track } from '../../protocol/recordings.ts';
import type { ShareRole } from '../../protocol/sharing.ts';

// Columns named `_at` or `_until` hold milliseconds since 1970.
export type Flag = 0 | 1;

export interface Tables {
  /** One row, written with the first owner and never removed. */
  installation: { id: 1; initialised_at: number };
  users: {
    id: string;
    username: string;
    /** The name as it is compared: see `usernameKey`. */
    username_key: string;
    password_hash: string;
    role: Role;
    is_active: Generated<Flag>;
    token_version: Generated<number>;
    created_at: number;
    must_change_password: Generated<Flag>;
    /** Sealed in the secret box. Null while two-step sign-in is off. */
    totp_secret: string | null;
    totp_last_step: Generated<number>;
    /** Their meetings' audio is deleted this many days after it came. Null keeps it. */
    audio_days: number | null;
    /** What their meetings are held in, unless one says otherwise. Null leaves it to the server's setting. */
    spoken_language: string | null;
    /** For the notes of their new meetings. */
    notes_template_id: string | null;
    notes_language: string | null;
  };
  totp_enrolments: { user_id: string; jti: string; secret: string; expires_at: number };
  recovery_codes: { user_id: string; digest: string };
  /** For listing only. Whether a token works never depends on a row here. */
  issued_tokens: {
    jti: string;
    user_id: string;
    token_version: number;
    type: 'session' | 'api';
    kid: string;
    name: string | null;
    created_at: number;
    expires_at: number;
    last_used_at: number | null;
    address: string;
    user_agent: string;
  };
  /** Accounts, each with an address from which it has signed in. */
  known_addresses: { key: string; expires_at: number };
  invitations: { id: string; digest: string; role: Role; created_by: string; expires_at: number };
  /** Which token made each way in. A row outlasts the token. */
  creations: {
    id: Generated<number>;
    kind: CreationKind;
    /** The invitation, token or pairing; otherwise the account. */
    subject_id: string;
    maker_id: string;
    maker_jti: string | null;
    address: string | null;
    made_at: number;
    /** Of a promotion. */
    previous_role: Role | null;
    /** When a password reset was followed by another. */
    superseded_at: number | null;
  };
  companion_grants: {
    digest: string;
    user_id: string;
    token_version: number;
    expires_at: number;
    /** The session that asked for it, and from where. */
    jti: string | null;
    address: string | null;
  };
  pairings: {
    id: string;
    user_id: string;
    credential_digest: string;
    /** Sealed in the secret box. */
    control_secret: string;
    secret_version: number;
    secret_expires_at: number;
    is_confirmed: Generated<Flag>;
    name: string;
    port: number;
    state: CompanionState;
    created_at: number;
    last_seen_at: number;
  };
  audit_events: {
    id: Generated<number>;
    at: number;
    action: AuditAction;
    actor_id: string | null;
    target_id: string | null;
    address: string | null;
    detail: string | null;
  };
  revoked_jwts: { jti: string; expires_at: number };
  throttles: { key: string; failures: number; blocked_until: number; expires_at: number };
  recordings: {
    id: string;
    owner_id: string;
    /** The blob prefix. Not the id, which a client may choose and use again after a deletion. */
    storage_key: string;
    title: string;
    /** Only `transition` changes it. */
    status: ColumnType<RecordingStatus, RecordingStatus, never>;
    source: 'file' | 'live' | null;
    /** Set once the client has said that all audio is there, or none has come for days. No more is taken. */
    is_sealed: Generated<Flag>;
    shared_microphone: Generated<Flag>;
    by_companion: Generated<Flag>;
    created_at: number;
    /** When the meeting took place, which users may change. */
    held_at: number;
    /** Null while it is the moment of creation. */
    date_source: DateSource | null;
    /** The sender's, for local times in the file's metadata. */
    time_zone: string | null;
    binned_at: number | null;
    /** It came as a transcript, or its audio was deleted. */
    is_text_only: Generated<Flag>;
    /** How many runs have begun its Opus copy. */
    copy_attempts: Generated<number>;
    duration: number | null;
    error_code: string | null;
    error: string | null;
    warning: string | null;
    progress: number | null;
    seconds_left: number | null;
    file_name: string | null;
    file_size: number | null;
    /** Of its media file and its transcript file: see `storedDigest`. */
    file_digest: string | null;
    transcript_digest: string | null;
    /** Its words are a transcript file's, and no model's. */
    is_transcript_imported: Generated<Flag>;
    /** About that file. Unlike `warning`, it goes when the meeting is transcribed again. */
    transcript_warning: string | null;
    added_audio: AddedAudio | null;
    /** Null if its audio came with it. */
    audio_added_at: number | null;
    stated_speakers: number | null;
    /** `open` while users are asked how many people spoke, and `settled` for good once one has said. */
    count_doubt: 'open' | 'settled' | null;
    /** What a user has said that it is held in. */
    stated_language: string | null;
    /** What it was transcribed as. */
    language: string | null;
    /** An English-only model transcribed it, and it does not seem to be English. */
    is_other_language: Generated<Flag>;
    /** A better transcript is being made: while it stays ready, or by a live job that a user has asked for. */
    is_improving: Generated<Flag>;
    model: string | null;
    /** The model behind this meeting's voiceprints and segment voices. */
    voice_model: string | null;
    /** Goes up with every change to the final transcript's segments. */
    revision: Generated<number>;
    audio_key: string | null;
    audio_size: number | null;
  };
  shares: { recording_id: string; user_id: string; role: ShareRole };
  tags: { recording_id: string; tag: string };
  tracks: {
    recording_id: string;
    track: Track;
    /** The end of its last piece, or the length that finishing stated. */
    length: number;
    /** The size of all its pieces. */
    stored_bytes: number;
    last_piece_at: number;
    /** A live track's own Opus copy. */
    audio_key: string | null;
    audio_size: number | null;
  };
  /** Stored byte ranges of a track. They never overlap. */
  pieces: { recording_id: string; track: Track; start: number; end: number; blob_key: string; stored_at: number };
  checkpoints: {
    recording_id: string;
    position: number;
    data: Buffer;
    read_until: Generated<number>;
    read_bytes: Generated<number>;
  };
  live_notes: { recording_id: string; id: string; at: number; text: string };
  people: { id: string; owner_id: string; name: string };
  refused_suggestions: { recording_id: string; person_id: string };
  speakers: {
    recording_id: string;
    id: number;
    /** What every reader of the meeting may see. */
    name: string;
    person_id: string | null;
    /** A name that came from the voice and is not confirmed. It is for the owner alone: see `visible-names.ts`. */
    suggested_name: string | null;
    /** Talk time: their segments, and their overlaps. */
    seconds: Generated<number>;
    /** The owner typed or confirmed the name, and has not had the voice forgotten. Only then is there a voiceprint. */
    is_enrolled: Generated<Flag>;
    voiceprint: string | null;
  };
  segments: {
    id: Generated<number>;
    recording_id: string;
    speaker_id: number;
    start: number;
    end: number;
    text: string;
    /** Null in a recording with one track. */
    track: HeardTrack | null;
    /** The times of its words, as JSON. Null if they are not known. */
    words: string | null;
    /** A user changed its text or its ends. */
    is_corrected: Generated<Flag>;
    /** A user chose its speaker. */
    is_reassigned: Generated<Flag>;
  };
  /** The utterances that a segment was joined from, and how each sounded. */
  segment_voices: { segment_id: number; data: string };
  /** A JSON list of `Overlap`. They are only ever read and written all together. */
  meeting_overlaps: { recording_id: string; data: string };
  /** `misheard` is a JSON list. */
  glossary_terms: { id: string; user_id: string; term: string; misheard: string };
  /** The folded words of a segment or, with no segment, of the title. Triggers keep `search_index` in step. */
  search_entries: { id: Generated<number>; recording_id: string; segment_id: number | null; words: string };
  /** What a text model made of a meeting's stretches of talk. */
  meeting_vectors: {
    recording_id: string;
    /** Its fingerprint. */
    model: string;
    /** The meeting's, when they were made. They are used only while it still is. */
    revision: number;
    /** New with each row, so that a copy in memory can be checked. */
    stamp: string;
    /** In the secret box, for this meeting. */
    sealed: Buffer;
  };
  notes: {
    recording_id: string;
    may_use_model: Flag;
    /** The owner's live notes go to the model too. */
    is_steered: Flag;
    /** The meeting's, when the notes were made. Null until then. */
    revision: number | null;
    held_at: number | null;
    model: string | null;
    error: string | null;
    /** A JSON list of starts and titles. */
    chapters: string | null;
    /** One line on what the meeting was about. */
    gist: string | null;
    suggested_title: string | null;
    /** A message to send afterwards, if a model wrote one. */
    follow_up: string | null;
    template_id: string | null;
    /** What a model is to write in. Null for the meeting's own language. */
    language: string | null;
  };
  note_templates: { id: string; user_id: string; name: string; guidance: string };
  note_lines: {
    id: string;
    recording_id: string;
    kind: TrackedLine['kind'];
    text: string;
    start: number;
    /** The line as it was first made, by which it is known when it is made again. */
    first_text: string;
    first_start: number;
    owner: string | null;
    /** A second at which the owner speaks, so that the line follows when speakers are named or corrected. */
    owner_speaks: number | null;
    /** The suggested name that `owner` is short for. Only those who see a speaker of that name are given it. */
    suggested_owner: string | null;
    due: string | null;
    origin: TrackedLine['origin'];
    is_done: Generated<Flag>;
    is_removed: Generated<Flag>;
    /** It was picked as doubtful. This stays set once a user has accepted it, so that they can undo that. */
    is_suggestion: Generated<Flag>;
    /** A user added, changed, ticked or removed it. */
    is_touched: Generated<Flag>;
    version: Generated<number>;
  };
  /** Questions that a model is working on. They are only counted: no question is stored. */
  open_questions: { id: string; user_id: string; expires_at: number };
  stored_settings: { name: string; value: string };
  jobs: {
    id: Generated<number>;
    kind: string;
    subject: string;
    lease: string | null;
    leased_until: Generated<number>;
  };
}

/** Can change the database. Only `write` gives one. */
export type Transaction = Kysely<Tables>;
/** Can read: the database, or a transaction in it. */
export type Database = Pick<Transaction, 'selectFrom' | 'executeQuery' | 'getExecutor' | 'isTransaction' | 'destroy'>;
export type UserRow = Selectable<Tables['users']>;
export type RecordingRow = Selectable<Tables['recordings']>;
export type PieceRow = Selectable<Tables['pieces']>;
export type TrackRow = Selectable<Tables['tracks']>;
export type PairingRow = Selectable<Tables['pairings']>;
export type SpeakerRow = Selectable<Tables['speakers']>;
export type SegmentRow = Selectable<Tables['segments']>;
export type LineRow = Selectable<Tables['note_lines']>;
export type PersonRow = Selectable<Tables['people']>;
