import type { Dialect, Migration } from './dialects.ts';

function firstWordOf({ name }: Dialect, column: string): string {
  return name === 'sqlite' ? `substr(${column}, 1, instr(${column} || ' ', ' ') - 1)` : `split_part(${column}, ' ', 1)`;
}

/** Moves unconfirmed names out of everything that a share's readers are given. */
const suggestions: Migration = (dialect) => `
alter table speakers add column suggested_name ${dialect.text};
update speakers set suggested_name = name, name = 'Speaker ' || (id + 1) where is_suggested = 1;
alter table speakers drop column is_suggested;

alter table note_lines add column suggested_owner ${dialect.text};
update note_lines set suggested_owner = owner, owner = ${firstWordOf(dialect, 'owner')}, owner_speaks = null
where origin = 'picked' and owner_speaks is not null and replace(text, ${firstWordOf(dialect, 'owner')}, '') <> text
  and owner in (select suggested_name from speakers where recording_id = note_lines.recording_id);
update note_lines set owner = (
  select name from speakers where recording_id = note_lines.recording_id and id = (
    select speaker_id from segments where recording_id = note_lines.recording_id and start <= owner_speaks
    order by start desc limit 1
  )
)
where owner_speaks is not null and owner not in (select name from speakers where recording_id = note_lines.recording_id);

with recursive
  endings (ending) as (values (' '), (','), ('.'), (':'), (''''), ('’')),
  spellings (recording_id, said, label) as (
    select recording_id, suggested_name, name from speakers where suggested_name is not null
    union all
    select recording_id, ${firstWordOf(dialect, 'suggested_name')} || ending, name || ending from speakers as own, endings
    where suggested_name like '% %' and not exists (
      select 1 from speakers as other
      where other.recording_id = own.recording_id and ${firstWordOf(dialect, 'other.name')} = ${firstWordOf(dialect, 'own.suggested_name')}
    )
  ),
  steps as (
    select *, row_number() over (partition by recording_id order by length(said) desc) as step from spellings
  ),
  rewritten (id, recording_id, step, wording) as (
    select id, recording_id, 0, text || '' from note_lines
    where origin = 'model' and recording_id in (select recording_id from steps)
    union all
    select id, steps.recording_id, rewritten.step + 1, replace(wording, said, label)
    from rewritten join steps on steps.recording_id = rewritten.recording_id and steps.step = rewritten.step + 1
  ),
  finished as (select id, wording, row_number() over (partition by id order by step desc) as place from rewritten)
update note_lines set text = wording from finished where finished.id = note_lines.id and place = 1;
`;

/** What stands already is put down to its user, as far as the audit trail tells, though to no token. */
const creations: Migration = ({ text, integer, serial, strict }) => `
delete from companion_grants;
alter table companion_grants add column jti ${text};
alter table companion_grants add column address ${text};

create table creations (
  id ${serial},
  kind ${text} not null,
  subject_id ${text} not null,
  maker_id ${text} not null references users on delete cascade,
  maker_jti ${text},
  address ${text},
  made_at ${integer} not null,
  previous_role ${text},
  superseded_at ${integer}
)${strict};
create index creations_by_maker on creations (maker_id);
create index creations_by_subject on creations (subject_id);

insert into creations (kind, subject_id, maker_id, made_at) select 'pairing', id, user_id, created_at from pairings;
insert into creations (kind, subject_id, maker_id, made_at)
  select 'token', jti, user_id, created_at from issued_tokens where name is not null;
insert into creations (kind, subject_id, maker_id, address, made_at)
  select 'invitation', invitations.id, created_by, address, at
  from invitations join audit_events on action = 'invitation_created' and detail = role || ', ' || invitations.id;
insert into creations (kind, subject_id, maker_id, address, made_at)
  select 'account', accepted.actor_id, invited.actor_id, invited.address, accepted.at
  from audit_events as accepted join audit_events as invited on invited.detail = accepted.detail
  where accepted.action = 'invitation_accepted' and invited.action = 'invitation_created'
    and invited.actor_id in (select id from users);
insert into creations (kind, subject_id, maker_id, address, made_at)
  select case action when 'user_created' then 'account' else 'reactivation' end, target_id, actor_id, address, at
  from audit_events where action in ('user_created', 'user_reactivated') and actor_id in (select id from users);
insert into creations (kind, subject_id, maker_id, address, made_at, previous_role)
  select 'promotion', target_id, actor_id, address, at, case detail when 'admin to owner' then 'admin' else 'user' end
  from audit_events
  where action = 'role_changed' and detail in ('user to admin', 'user to owner', 'admin to owner')
    and actor_id in (select id from users);
insert into creations (kind, subject_id, maker_id, address, made_at, superseded_at)
  select 'password_reset', target_id, actor_id, address, at, next_at
  from (
    select *, lead(at) over (partition by target_id order by id) as next_at
    from audit_events where action = 'password_reset'
  ) as resets
  where actor_id in (select id from users);
`;

export const suggestionsAndCreations: Migration = (dialect) => suggestions(dialect) + creations(dialect);
