import { foldedWordsOf } from '../../src/server/search-index/words.ts';

/** A meeting with a searchable transcript of `[speaker, text]` lines, ten seconds apart, made without the recogniser. */
export async function writtenMeeting(client, details, lines) {
  const { server } = client;
  const id = await client.createRecording();
  server.sql("update recordings set status = 'ready', is_sealed = 1, is_text_only = 1 where id = ?", id);
  const changed = await client.patch(`/recordings/${id}`, details);
  if (changed.status !== 200) throw new Error(changed.text);
  const names = [...new Set(lines.map(([name]) => name))];
  for (const [n, name] of names.entries()) {
    server.sql('insert into speakers (recording_id, id, name) values (?, ?, ?)', id, n, name);
  }
  for (const [n, [name, text]] of lines.entries()) {
    const [segment] = server.sql(
      'insert into segments (recording_id, speaker_id, start, "end", text) values (?, ?, ?, ?, ?) returning id',
      ...[id, names.indexOf(name), n * 10, n * 10 + 9, text],
    );
    const words = foldedWordsOf(text).join(' ');
    server.sql('insert into search_entries (recording_id, segment_id, words) values (?, ?, ?)', id, segment.id, words);
  }
  return id;
}
