import type { Migration } from './dialects.ts';

export const overlapsAndDoubt: Migration = ({ text, strict }) => `
create table meeting_overlaps (
  recording_id ${text} primary key references recordings on delete cascade,
  data ${text} not null
)${strict};

alter table recordings add column count_doubt ${text};
update recordings set count_doubt = 'settled' where stated_speakers is not null;
`;
