export const notes = `
create table notes (
  recording_id text primary key references recordings on delete cascade,
  may_use_model integer not null,
  is_steered integer not null,
  revision integer,
  held_at integer,
  model text,
  error text
) strict;

create table note_lines (
  id text primary key,
  recording_id text not null references recordings on delete cascade,
  kind text not null,
  text text not null,
  start real not null,
  first_text text not null,
  first_start real not null,
  owner text,
  owner_speaks real,
  due text,
  origin text not null,
  is_done integer not null default 0,
  is_removed integer not null default 0,
  is_touched integer not null default 0,
  version integer not null default 0
) strict;
create index note_lines_by_recording on note_lines (recording_id, kind, start);

create table open_questions (
  id text primary key,
  user_id text not null,
  expires_at integer not null
) strict;
`;
