// A row id of the index is a meeting's key above 32 bits and an entry's id below, so matches sort by meeting unread.
// The update splits stored Korean into syllables: before a leading consonant (4352-4447), and where Hangul ends.
// Erasing a word seeks it in every part of the index, so pages are small and parts are merged early.
export const search = `
drop trigger search_entry_added;
drop trigger search_entry_removed;
drop table search_index;

update search_entries set words = (
  with recursive split (position, done) as (
    select 2, substr(words, 1, 1)
    union all
    select position + 1, done || iif(
      substr(words, position - 1, 2) glob '[^ ][' || char(4352) || '-' || char(4447) || ']'
      or substr(words, position - 1, 2) glob
        '[' || char(4352) || '-' || char(4607) || '][^ ' || char(4352) || '-' || char(4607) || ']',
      ' ', ''
    ) || substr(words, position, 1)
    from split where position <= length(words)
  )
  select done from split order by position desc limit 1
) where words glob '*[' || char(4352) || '-' || char(4607) || ']*';

create index search_titles on search_entries (segment_id, recording_id, words) where segment_id is null;
create index speakers_by_name on speakers (name, recording_id);

create table search_keys (id integer primary key, recording_id text not null unique) strict;
insert into search_keys (recording_id) select distinct recording_id from search_entries;

create virtual table search_index using fts5(words, content = '', columnsize = 0, tokenize = ascii);
insert into search_index (search_index, rank) values ('secure-delete', 1), ('pgsz', 500), ('automerge', 2);
insert into search_index (rowid, words)
  select search_keys.id << 32 | search_entries.id, words
  from search_keys join search_entries using (recording_id) order by search_keys.id, search_entries.id;

create trigger search_entry_added after insert on search_entries begin
  insert into search_keys (recording_id)
    select new.recording_id where not exists (select 1 from search_keys where recording_id = new.recording_id);
  insert into search_index (rowid, words)
    values ((select id from search_keys where recording_id = new.recording_id) << 32 | new.id, new.words);
end;
create trigger search_entry_removed after delete on search_entries begin
  insert into search_index (search_index, rowid, words)
    values ('delete', (select id from search_keys where recording_id = old.recording_id) << 32 | old.id, old.words);
  delete from search_keys where recording_id = old.recording_id
    and not exists (select 1 from search_entries where recording_id = old.recording_id);
end;
`;
