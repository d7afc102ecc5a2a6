import type { Migration } from './dialects.ts';

// The index holds all that a search needs to check its copies in memory, since the rows themselves are large.
export const vectors: Migration = ({ name, text, integer, strict }) => `
create table meeting_vectors (
  recording_id ${text} not null references recordings on delete cascade,
  model ${text} not null,
  revision ${integer} not null,
  stamp ${text} not null,
  sealed ${name === 'sqlite' ? 'blob' : 'bytea'} not null
)${strict};
create unique index meeting_vectors_by_meeting on meeting_vectors (recording_id, model, revision, stamp);
`;
