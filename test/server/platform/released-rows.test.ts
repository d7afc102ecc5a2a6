// What version 8 of the database stored, once it is migrated.
import { expect, onTestFinished, test } from 'vitest';
import { suggestionsAndCreations } from '../../../src/server/platform/migrations/009-suggestions-and-creations.ts';
import { POSTGRES } from '../../../src/server/platform/migrations/dialects.ts';
import { migrate } from '../../../src/server/platform/migrations/index.ts';
import { baseline } from '../../../src/server/platform/migrations/postgres-008-baseline.ts';
import { newSqlite } from '../../../src/server/platform/sqlite-binding.ts';
import { dropDatabase, runSql } from '../../support/postgres.ts';
import { newDatabase, ON_POSTGRES } from '../../support/server.ts';

const USERS = `insert into users (id, username, username_key, password_hash, role, created_at)
  values ('o', 'o', 'o', '', 'owner', 0), ('a', 'a', 'a', '', 'admin', 0), ('b', 'b', 'b', '', 'user', 0);`;

/** Gives a function that reads the migrated database, a row as a list. */
function migrated(rows) {
  if (ON_POSTGRES) {
    const url = newDatabase({ isBlank: true });
    onTestFinished(() => dropDatabase(url));
    runSql(url, `do $all$ begin ${baseline} ${USERS} ${rows} ${suggestionsAndCreations(POSTGRES)} end $all$`);
    return (query) => runSql(url, query).map(Object.values);
  }
  const sqlite = newSqlite(':memory:');
  migrate(sqlite, 8);
  sqlite.exec(USERS + rows);
  migrate(sqlite, 9);
  return (query) => sqlite.prepare(query).raw().all();
}

test('A3 stored suggestions leave the speakers’ names and the notes', () => {
  const read = migrated(`
    insert into recordings (id, owner_id, storage_key, title, status, created_at, held_at) values ('m', 'o', 'm', '', 'ready', 0, 0);
    insert into speakers (recording_id, id, name, is_suggested)
      values ('m', 0, 'Maya Chen', 0), ('m', 1, 'Tom Okafor', 1), ('m', 2, 'Ines Duarte', 1);
    insert into segments (recording_id, speaker_id, start, "end", text)
      values ('m', 0, 0, 9, ''), ('m', 1, 10, 19, ''), ('m', 2, 20, 29, '');
    insert into note_lines (id, recording_id, kind, start, first_text, first_start, origin, text, owner, owner_speaks) values
      ('1', 'm', 'action', 0, '', 0, 'picked', 'I will send it.', 'Tom Okafor', 10),
      ('2', 'm', 'action', 0, '', 0, 'picked', 'Ines, please book it.', 'Ines Duarte', 20),
      ('3', 'm', 'action', 0, '', 0, 'model', 'Tomorrow Tom Okafor gets Ines’s plan from Maya.', 'Maya Chen', 0),
      ('4', 'm', 'action', 0, '', 0, 'user', 'Ask Tom Okafor.', 'Tom Okafor', null);`);
  expect(read('select name, suggested_name from speakers order by id')).toEqual([
    ['Maya Chen', null],
    ['Speaker 2', 'Tom Okafor'],
    ['Speaker 3', 'Ines Duarte'],
  ]);
  expect(read('select text, owner, owner_speaks, suggested_owner from note_lines order by id')).toEqual([
    ['I will send it.', 'Speaker 2', 10, null],
    ['Ines, please book it.', 'Ines', null, 'Ines Duarte'],
    ['Tomorrow Speaker 2 gets Speaker 3’s plan from Maya.', 'Maya Chen', 0, null],
    ['Ask Tom Okafor.', 'Tom Okafor', null, null],
  ]);
});

test('T10 what was made before makers were recorded is put down to its user', () => {
  const read = migrated(`
    insert into pairings (id, user_id, credential_digest, control_secret, secret_version, secret_expires_at, name, port, state, created_at, last_seen_at)
      values ('p', 'b', '', '', 1, 0, '', 1, 'ready', 1, 0);
    insert into issued_tokens (jti, user_id, token_version, type, kid, name, created_at, expires_at, address, user_agent)
      values ('t', 'a', 0, 'api', '', 'script', 2, 0, '', ''), ('s', 'a', 0, 'session', '', null, 2, 0, '', '');
    insert into invitations values ('i', '', 'user', 'a', 0);
    insert into audit_events (at, action, actor_id, target_id, detail) values
      (3, 'user_created', 'o', 'a', 'user'), (4, 'role_changed', 'o', 'a', 'user to admin'),
      (5, 'invitation_created', 'a', null, 'user, i'), (6, 'invitation_created', 'a', null, 'user, used'),
      (7, 'invitation_accepted', 'b', null, 'user, used'),
      (8, 'password_reset', 'a', 'b', null), (9, 'password_reset', null, 'b', null),
      (10, 'role_changed', 'o', 'b', 'admin to user');`);
  expect(
    read('select kind, subject_id, maker_id, previous_role, superseded_at from creations order by made_at'),
  ).toEqual([
    ['pairing', 'p', 'b', null, null],
    ['token', 't', 'a', null, null],
    ['account', 'a', 'o', null, null],
    ['promotion', 'a', 'o', 'user', null],
    ['invitation', 'i', 'a', null, null],
    ['account', 'b', 'a', null, null],
    ['password_reset', 'b', 'a', null, 9],
  ]);
});
