export const people = `
create table stored_settings (name text primary key, value text not null) strict;

create table people (
  id text primary key,
  owner_id text not null references users,
  name text not null,
  unique (owner_id, name)
) strict;

alter table speakers add column person_id text references people on delete set null;
alter table speakers add column is_suggested integer not null default 0;
alter table speakers add column is_enrolled integer not null default 0;
alter table speakers add column seconds real not null default 0;
alter table speakers add column voiceprint text;
create index speakers_by_person on speakers (person_id);

alter table recordings add column language text;
alter table recordings add column model text;
alter table recordings add column voice_model text;
alter table recordings add column revision integer not null default 0;
alter table segments add column track text;
alter table segments add column is_corrected integer not null default 0;
alter table segments add column is_reassigned integer not null default 0;

create table refused_suggestions (
  recording_id text not null references recordings on delete cascade,
  person_id text not null references people on delete cascade,
  primary key (recording_id, person_id)
) strict;

create table segment_voices (
  segment_id integer primary key references segments on delete cascade,
  data text not null
) strict;

update recordings set language = 'en', model = 'moonshine-tiny' where status = 'ready';
update speakers set seconds = coalesce(
  (select sum("end" - start) from segments where recording_id = speakers.recording_id and speaker_id = speakers.id), 0
);

create temporary view named as
  select owner_id, recording_id, speakers.id as speaker_id, name
  from speakers join recordings on recordings.id = recording_id
  where status = 'ready' and name <> 'Speaker ' || (speakers.id + 1);
insert into people
  select lower(printf(
    '%s-%s-4%.3s-8%.3s-%s', hex(randomblob(4)), hex(randomblob(2)), hex(randomblob(2)), hex(randomblob(2)), hex(randomblob(6))
  )), owner_id, name
  from named group by owner_id, name;
update speakers set person_id = (
  select people.id from named join people using (owner_id, name)
  where named.recording_id = speakers.recording_id and speaker_id = speakers.id
);
update speakers set is_enrolled = 1 where person_id in (
  select people.id from people join users on users.id = owner_id where name <> username
);
drop view named;
`;
