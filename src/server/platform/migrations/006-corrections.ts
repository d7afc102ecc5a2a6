export const corrections = `
create table glossary_terms (
  id text primary key,
  user_id text not null references users on delete cascade,
  term text not null,
  misheard text not null,
  unique (user_id, term)
) strict;
`;
