import type { Migration } from './dialects.ts';

export const wordsAndLanguages: Migration = ({ text, integer }) => `
alter table segments add column words ${text};
alter table users add column spoken_language ${text};
alter table recordings add column stated_language ${text};
alter table recordings add column is_other_language ${integer} not null default 0;
alter table recordings add column is_improving ${integer} not null default 0;
`;
