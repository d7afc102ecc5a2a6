import type { Migration } from './dialects.ts';

export const importedFiles: Migration = ({ text, integer }) => `
alter table recordings add column date_source ${text};
alter table recordings add column time_zone ${text};
alter table recordings add column file_digest ${text};
alter table recordings add column transcript_digest ${text};
alter table recordings add column is_transcript_imported ${integer} not null default 0;
alter table recordings add column transcript_warning ${text};
alter table recordings add column added_audio ${text};
alter table recordings add column audio_added_at ${integer};

update recordings set date_source = 'user' where held_at != created_at;
update recordings set is_transcript_imported = 1, transcript_warning = warning, warning = null
  where is_text_only = 1 and model is null and source = 'file' and status = 'ready';

create index recordings_by_arrival on recordings (owner_id, created_at, id);
create index recordings_by_file on recordings (file_digest) where file_digest is not null;
create index recordings_by_transcript on recordings (transcript_digest) where transcript_digest is not null;
`;
