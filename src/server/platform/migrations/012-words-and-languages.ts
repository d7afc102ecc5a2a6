const script = (text: string, flag: string): string => `
alter table segments add column words ${text};
alter table users add column spoken_language ${text};
alter table recordings add column stated_language ${text};
alter table recordings add column is_other_language ${flag} not null default 0;
alter table recordings add column is_improving ${flag} not null default 0;
`;

export const wordsAndLanguages = { sqlite: script('text', 'integer'), postgres: script('string', 'bigint') };
