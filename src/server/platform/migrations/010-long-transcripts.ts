import type { Migration } from './dialects.ts';

// Talk time can be added up without reading any text.
const talkTime = 'create index segments_by_speaker on segments (recording_id, speaker_id, start, "end");';

const indexRowOf = (entry: string): string =>
  `(select id from search_keys where recording_id = ${entry}.recording_id) << 32 | ${entry}.id`;

// See search/backlog.ts. PostgreSQL's index is the database server's work, and holds up no thread of ours.
const searchBacklog = `
create table search_backlog (id integer primary key, kind text not null, index_row integer, words text) strict;

create trigger search_change_due after delete on search_backlog begin
  insert into search_index (rowid, words) select old.index_row, old.words where old.kind = 'add';
  insert into search_index (search_index, rowid, words) select 'delete', old.index_row, old.words where old.kind = 'remove';
end;

drop trigger search_entry_added;
create trigger search_entry_added after insert on search_entries begin
  insert into search_keys (recording_id)
    select new.recording_id where not exists (select 1 from search_keys where recording_id = new.recording_id);
  insert into search_index (rowid, words)
    select ${indexRowOf('new')}, new.words where not exists (select 1 from search_backlog);
  insert into search_backlog (kind, index_row, words)
    select 'add', ${indexRowOf('new')}, new.words where exists (select 1 from search_backlog);
end;

drop trigger search_entry_removed;
create trigger search_entry_removed after delete on search_entries begin
  insert into search_index (search_index, rowid, words)
    select 'delete', ${indexRowOf('old')}, old.words where not exists (select 1 from search_backlog);
  insert into search_backlog (kind, index_row, words)
    select 'remove', ${indexRowOf('old')}, old.words where exists (select 1 from search_backlog);
  delete from search_keys where recording_id = old.recording_id
    and not exists (select 1 from search_entries where recording_id = old.recording_id);
end;
`;

export const longTranscripts: Migration = ({ name }) => (name === 'sqlite' ? talkTime + searchBacklog : talkTime);
