// How long one user's heaviest requests keep another user waiting.
import { setTimeout as sleep } from 'node:timers/promises';
import { formatCueTime } from '../../src/formats/clock.ts';
import { MAX_CUES, MAX_TRANSCRIPT_BYTES } from '../../src/protocol/limits.ts';
import type { Transcript } from '../../src/protocol/transcripts.ts';
import { connectTo } from '../open-database.ts';
import { report, timeOf } from './figures.ts';
import { addWordTimes } from './made-up-meeting.ts';
import { randomText } from './search-library.ts';
import { type Answer, type BenchServer, type Call, withServer } from './server.ts';

const NEIGHBOUR = { username: 'neighbour', password: 'pear orchard at dawn' };
const SPEAKERS = ['Amara', 'Jonas', 'Mei', 'Rafael'];
const MEETINGS = {
  'four hours': { cues: 2400, seconds: 6, characters: 100, wasRecorded: true },
  'the largest transcript': {
    cues: MAX_CUES,
    seconds: 0.85,
    characters: Math.floor(MAX_TRANSCRIPT_BYTES / MAX_CUES) - 45,
    wasRecorded: false,
  },
};
type Size = (typeof MEETINGS)[keyof typeof MEETINGS];

function vttForm({ cues, seconds, characters }: Size): Buffer {
  const time = (cue: number): string => formatCueTime(cue * seconds, '.');
  const lines = Array.from({ length: cues }, (_, n) => {
    const text = randomText(characters / 3).slice(0, characters - 1);
    return `${time(n)} --> ${time(n + 1)}\n<v ${SPEAKERS[n % SPEAKERS.length]}>${text}.`;
  });
  const head = '--cut\r\ncontent-disposition: form-data; name="file"; filename="long.vtt"\r\n\r\n';
  return Buffer.from(`${head}WEBVTT\n\n${lines.join('\n\n')}\r\n--cut--\r\n`);
}

/** Gives a function that reads and writes once as another user, and says how long the slower of the two took. */
async function neighbourOf({ call, newClient }: BenchServer): Promise<() => Promise<number>> {
  const { url } = JSON.parse((await call('POST', '/invitations', { role: 'user' })).text);
  await call('POST', '/invitations/accept', { ...NEIGHBOUR, token: new URL(url).hash.slice(1) });
  const { access_token } = JSON.parse((await call('POST', '/login/access-token', NEIGHBOUR)).text);
  const client = newClient();
  const as: Call = (method, path, body) => client(method, path, body, { authorization: `Bearer ${access_token}` });
  return async () =>
    Math.max(
      await timeOf(200, () => as('GET', '/users/me')),
      await timeOf(200, () =>
        as('POST', '/glossary', { term: randomText(1).length % 2 ? 'one' : 'two', misheard: [] }),
      ),
    );
}

async function untilIdle({ call }: BenchServer): Promise<void> {
  while (JSON.parse((await call('GET', '/system/overview')).text).queue.length > 0) await sleep(100);
}

/** Gives an imported meeting the voices of the sample meeting, over and over, as if it had been recorded. */
function addVoices(dataDir: string, id: string): void {
  const db = connectTo(dataDir);
  db.exec(`
    update recordings set voice_model = (select max(voice_model) from recordings) where id = '${id}';
    with sample as materialized (select row_number() over () - 1 as n, data -> '$[0]' as utterance from segment_voices)
    insert into segment_voices
    select id, json_array(json_set(utterance, '$.start', start, '$.end', "end", '$.length', length(text)))
    from segments join sample on n = id % (select count(*) from sample) where recording_id = '${id}'`);
  db.close();
}

async function measureMeeting(
  server: BenchServer,
  probe: () => Promise<number>,
  name: string,
  size: Size,
): Promise<void> {
  const { call } = server;

  /** The jobs that the request leaves count too. */
  async function measure(what: string, request: () => Promise<Answer>): Promise<Answer> {
    let [longest, isOver] = [0, false];
    const probing = (async () => {
      for (; !isOver; await sleep(5)) longest = Math.max(longest, await probe());
    })();
    const start = performance.now();
    const answer = await request();
    const ownMs = performance.now() - start;
    if (answer.status >= 300) throw new Error(`${what} failed: ${answer.text}`);
    await untilIdle(server);
    isOver = true;
    await probing;
    report(`${what}, ${name}`, `${longest.toFixed(0)} ms (it takes ${ownMs.toFixed(0)} ms)`);
    return answer;
  }

  const form = vttForm(size);
  const imported = await measure('Importing', () =>
    call('POST', '/recordings/import', form, { 'content-type': 'multipart/form-data; boundary=cut' }),
  );
  const { id } = JSON.parse(imported.text);
  const path = `/recordings/${id}`;
  if (size.wasRecorded) {
    addVoices(server.dataDir, id);
    addWordTimes(server.dataDir, id);
  }
  const transcript: Transcript = JSON.parse((await measure('Reading', () => call('GET', `${path}/transcript`))).text);
  const reword = (count: number, from: number): object => ({
    edits: transcript.segments.slice(from, from + count).map(({ speaker_id, start, end, text }) => ({
      before: [{ speaker_id, start, end, text }],
      after: [{ speaker_id, start, end, text: `Well, ${text}` }],
    })),
  });
  const [oneEdit, manyEdits] = [reword(1, 0), reword(2399, 1)];
  const question = { question: randomText(8), use_model: false };
  const requests: Record<string, Parameters<Call>> = {
    'Exporting as text': ['GET', `${path}/export?format=txt`],
    'Exporting as subtitles': ['GET', `${path}/export?format=srt`],
    'Exporting as DOCX': ['GET', `${path}/export?format=docx`],
    'Exporting all meetings': ['GET', '/users/me/export'],
    Searching: ['GET', `/search?q=${randomText(1)}`],
    'Asking about it': ['POST', `${path}/ask`, question],
    'Asking about all meetings': ['POST', '/ask', question],
    'Naming a speaker': ['PATCH', `${path}/speakers/0`, { name: 'Noor' }],
    'Correcting a passage': ['POST', `${path}/corrections`, oneEdit],
    'Correcting 2,399 passages at once': ['POST', `${path}/corrections`, manyEdits],
    'Reading the notes': ['GET', `${path}/notes`],
    ...(size.wasRecorded && { Regrouping: ['POST', `${path}/regroup`, { speakers: 2 }] }),
    Erasing: ['DELETE', path],
  };
  for (const [what, request] of Object.entries(requests)) await measure(what, () => call(...request));
}

export function benchStalls(): Promise<void> {
  return withServer(async (server) => {
    const probe = await neighbourOf(server);
    await server.call('POST', '/recordings/sample');
    await untilIdle(server);
    const idle: number[] = [];
    while (idle.length < 220) idle.push(await probe());
    report("Another user's longest wait, with nothing going on", `${Math.max(...idle.slice(20)).toFixed(0)} ms`);
    for (const [name, size] of Object.entries(MEETINGS)) await measureMeeting(server, probe, name, size);
  });
}
