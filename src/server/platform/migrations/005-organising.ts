export const organising = `
alter table recordings add column held_at integer not null default 0;
alter table recordings add column binned_at integer;
alter table recordings add column is_text_only integer not null default 0;
alter table recordings add column copy_attempts integer not null default 0;
update recordings set held_at = created_at;
drop index recordings_by_owner;
create index recordings_by_owner on recordings (owner_id, held_at, id);

alter table users add column audio_days integer;

create table shares (
  recording_id text not null references recordings on delete cascade,
  user_id text not null references users,
  role text not null,
  primary key (recording_id, user_id)
) strict;
create index shares_by_user on shares (user_id);

create table tags (
  recording_id text not null references recordings on delete cascade,
  tag text not null,
  primary key (recording_id, tag)
) strict;
create index tags_by_name on tags (tag);
`;
