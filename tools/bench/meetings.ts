// Real meetings as text, with people's summaries, topics and questions. docs/developing/corpus.md describes them.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { readTranscriptFile } from '../../src/formats/read/index.ts';
import type { Segment } from '../../src/protocol/transcripts.ts';

type Spans = [from: number, to: number][];

export interface ReferenceQuestion {
  question: string;
  answer: string;
  spans: Spans;
}

export interface Reference {
  duration: number;
  summary: string;
  picked: string;
  topics: { title: string; spans: Spans }[];
  questions: ReferenceQuestion[];
}

export interface Meeting {
  name: string;
  /** Nothing was tuned on it. */
  isSetAside: boolean;
  file: Buffer;
  segments: Segment[];
  reference: Reference;
}

/** Each function gives counts, to be added up over meetings. */
export interface Scorer {
  scoreAnswer(
    question: ReferenceQuestion,
    sources: { start: number }[],
  ): Record<'questions' | 'first' | 'inThree', number>;
  scoreLines(reference: Reference, lines: { text: string }[]): Record<'lines' | 'onPoint', number>;
  scoreChapters(reference: Reference, starts: number[]): Record<'labelled' | 'recalled' | 'found' | 'right', number>;
}

const SET_ASIDE = /^(?:Bed015|Bmr026|Bro022|ES2009|TS3010)/;

function meetingsFolder(): string {
  const folder = process.env.SUBROSA_MEETINGS ?? join(process.env.SUBROSA_CORPUS ?? '.', '..', 'meetings');
  if (existsSync(join(folder, 'score.mjs'))) return resolve(folder);
  throw new Error('Set SUBROSA_MEETINGS to the folder of meetings. docs/developing/corpus.md describes it.');
}

export function loadScorer(): Promise<Scorer> {
  return import(pathToFileURL(join(meetingsFolder(), 'score.mjs')).href);
}

export function loadMeetings(): Meeting[] {
  const folder = meetingsFolder();
  const names = readdirSync(folder).flatMap((file) => /^(.*)\.vtt$/.exec(file)?.[1] ?? []);
  return names.sort().map((name) => {
    const file = readFileSync(join(folder, `${name}.vtt`));
    const { turns, names: speakers } = readTranscriptFile(file);
    const segments = turns.map(({ name: speaker, ...rest }) => ({
      ...rest,
      speaker,
      speaker_id: speakers.indexOf(speaker),
    }));
    const reference: Reference = JSON.parse(readFileSync(join(folder, `${name}.json`), 'utf8'));
    return { name, isSetAside: SET_ASIDE.test(name), file, segments, reference };
  });
}
