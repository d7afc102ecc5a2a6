// How often Ask finds the place of an answer, through a real server. With SUBROSA_DATA_DIR, its text model is used.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Answer } from '../../src/protocol/ask.ts';
import type { Overview } from '../../src/protocol/operations.ts';
import { report } from './figures.ts';
import { loadMeetings, loadScorer, type Meeting } from './meetings.ts';
import { type Call, withServer } from './server.ts';

const BOUNDARY = 'the-meeting-follows';
const FOREIGN_QUESTIONS = 3;

async function json<Body>(answer: ReturnType<Call>): Promise<Body> {
  const { status, text } = await answer;
  if (status >= 300) throw new Error(text);
  return JSON.parse(text);
}

async function importMeeting(call: Call, { name, file }: Meeting): Promise<string> {
  const head = `--${BOUNDARY}\r\nContent-Disposition: form-data; name="file"; filename="${name}.vtt"\r\n\r\n`;
  const body = Buffer.concat([Buffer.from(head), file, Buffer.from(`\r\n--${BOUNDARY}--\r\n`)]);
  const headers = { 'content-type': `multipart/form-data; boundary=${BOUNDARY}` };
  return (await json<{ id: string }>(call('POST', '/recordings/import', body, headers))).id;
}

async function untilJobsAreDone(call: Call): Promise<void> {
  const isBusy = ({ queue }: Overview): boolean => queue.some(({ running, waiting }) => running + waiting > 0);
  // A job that finds more to do may queue it only after a moment.
  for (let idle = 0; idle < 5; await sleep(1000))
    idle = isBusy(await json(call('GET', '/system/overview'))) ? 0 : idle + 1;
}

/** The research group's meetings and the design team's have no subject in common. */
function foreignTo(meeting: Meeting, all: Meeting[]): Meeting | undefined {
  const others = all.filter(({ name }) => name.startsWith('B') !== meeting.name.startsWith('B'));
  return others[all.indexOf(meeting) % others.length];
}

export async function benchAsk(): Promise<void> {
  const [all, scorer] = [loadMeetings(), await loadScorer()];
  await withServer(async ({ call }) => {
    const ids = new Map<Meeting, string>();
    for (const meeting of all) ids.set(meeting, await importMeeting(call, meeting));
    await untilJobsAreDone(call);
    const ask = (meeting: Meeting, question: string): Promise<Answer> =>
      json(call('POST', `/recordings/${ids.get(meeting)}/ask`, { question, use_model: false }));

    const own = [];
    const foreign = [];
    for (const meeting of all) {
      const { isSetAside, reference } = meeting;
      for (const asked of reference.questions) {
        const { sources, is_doubtful } = await ask(meeting, asked.question);
        own.push({ isSetAside, ...scorer.scoreAnswer(asked, sources), doubted: Number(is_doubtful) });
      }
      for (const { question } of foreignTo(meeting, all)?.reference.questions.slice(0, FOREIGN_QUESTIONS) ?? []) {
        foreign.push({ isSetAside, doubted: Number((await ask(meeting, question)).is_doubtful) });
      }
    }
    reportShare('The first source lies in the answer', own, ({ first }) => first);
    reportShare('One of the first three does', own, ({ inThree }) => inThree);
    reportShare('Said to have no answer, though it has one', own, ({ doubted }) => doubted);
    reportShare("Said to have no answer, of another team's questions", foreign, ({ doubted }) => doubted);
  });
}

function reportShare<Row extends { isSetAside: boolean }>(
  what: string,
  rows: Row[],
  countOf: (row: Row) => number,
): void {
  const shareOf = (some: Row[]): string =>
    `${Math.round((100 * some.reduce((sum, row) => sum + countOf(row), 0)) / some.length)}% of ${some.length}`;
  const [tuned, aside] = [false, true].map((wanted) => shareOf(rows.filter(({ isSetAside }) => isSetAside === wanted)));
  report(what, `${shareOf(rows)} (${tuned} tuned on, ${aside} set aside)`);
}
