import type { Migration } from './dialects.ts';

/** The job gives the meetings that are already there their chapters and a gist. */
export const chaptersAndTemplates: Migration = ({ text, integer, strict }) => `
alter table notes add column chapters ${text};
alter table notes add column gist ${text};
alter table notes add column suggested_title ${text};
alter table notes add column follow_up ${text};
alter table notes add column template_id ${text};
alter table notes add column language ${text};
alter table note_lines add column is_suggestion ${integer} not null default 0;

alter table users add column notes_template_id ${text};
alter table users add column notes_language ${text};

create table note_templates (
  id ${text} primary key,
  user_id ${text} not null references users on delete cascade,
  name ${text} not null,
  guidance ${text} not null
)${strict};
create index note_templates_by_user on note_templates (user_id);

insert into jobs (kind, subject) select 'write-notes', 'outlines' where exists (select 1 from recordings);
`;
