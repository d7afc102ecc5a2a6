// Notes that a language model writes.
import { z } from 'zod';
import { MAX_NAME_LENGTH } from '../../protocol/limits.ts';
import { type Chat, chatForJson, NoRoomError } from '../model-servers/chat.ts';
import { EndpointError } from '../model-servers/errors.ts';
import { NOBODY, speakerNamed, speakersIn } from '../picking/commitments.ts';
import { dayOf } from '../picking/due-dates.ts';
import { overlap, wordSet } from '../picking/likeness.ts';
import type { DraftLine } from '../picking/lines.ts';
import type { Spoken } from '../picking/sentences.ts';
import { CITING_RULES, type Claim, inParts, numbered, plainText, supportedClaims } from './citing.ts';

export interface Meeting {
  heldAt: number;
  passages: Spoken[];
  liveNotes: { at: number; text: string }[];
}

const WRITE = `You write the notes of a meeting, or of one part of it, in the language of its transcript.
${CITING_RULES}
"user_notes", if there are any, show what mattered to a participant: cover those subjects first.
Give at most 5 summary lines, each decision that was made, and each task that someone took on. A list may be empty.
{"summary":[{"text":"","cites":[1]}],"decisions":[{"text":"","cites":[1]}],"actions":[{"text":"","owner":"a name, or null","due":"YYYY-MM-DD, or null","cites":[1]}]}`;

const CONDENSE = `The passages summarise the parts of one meeting. Condense them to at most 6 lines, in their language.
${CITING_RULES}
{"summary":[{"text":"","cites":[1]}]}`;

const MAX_SUMMARY_LINES = 10;
const MAX_HALVINGS = 3;
const LIVE_NOTE_CHARACTERS = 1500;
const SAID_AGAIN = 0.85;

const listSchema = z.array(z.unknown()).nullish();
const replySchema = z
  .object({ summary: listSchema, decisions: listSchema, actions: listSchema })
  .refine((reply) => Object.values(reply).some(Array.isArray));

/** As many of the user's notes as there is room for, those typed nearest to this part first. */
function notesNear(part: Spoken[], { liveNotes }: Meeting, room: number): string[] {
  const middle = ((part[0]?.start ?? 0) + (part.at(-1)?.start ?? 0)) / 2;
  const texts: string[] = [];
  let left = room;
  for (const { text } of [...liveNotes].sort((a, b) => Math.abs(a.at - middle) - Math.abs(b.at - middle))) {
    if (left > 0) texts.push(text.slice(0, left));
    left -= text.length;
  }
  return texts;
}

function lineOf(kind: DraftLine['kind'], claim: Claim<Spoken>, meeting: Meeting): DraftLine {
  const line = { kind, text: claim.text, start: claim.cited[0].start, due: null, ...NOBODY };
  if (kind !== 'action') return line;
  const name = plainText(MAX_NAME_LENGTH).safeParse(claim.owner).data;
  const owner = name && name !== 'null' ? (speakerNamed(name, speakersIn(meeting.passages)) ?? { owner: name }) : {};
  return { ...line, ...owner, due: z.iso.date().safeParse(claim.due).data ?? null };
}

/** A part that the model has no room for is done in halves. */
async function writePart(
  chat: Chat,
  instructions: string,
  meeting: Meeting,
  part: Spoken[],
  halvings = 0,
): Promise<DraftLine[]> {
  const held = new Date(meeting.heldAt);
  const data = JSON.stringify({
    date: `${held.toLocaleDateString('en', { weekday: 'long' })} ${dayOf(held)}`,
    user_notes: notesNear(part, meeting, LIVE_NOTE_CHARACTERS >> halvings),
    transcript: numbered(part, ({ speaker, text }) => ({ speaker, text })),
  });
  try {
    const reply = await chatForJson(chat, { instructions, data }, replySchema);
    const linesOf = (kind: DraftLine['kind'], lines?: unknown[] | null): DraftLine[] =>
      supportedClaims(lines ?? [], part).map((claim) => lineOf(kind, claim, meeting));
    return [
      ...linesOf('summary', reply.summary),
      ...linesOf('decision', reply.decisions),
      ...linesOf('action', reply.actions),
    ];
  } catch (error) {
    if (!(error instanceof NoRoomError) || part.length < 2 || halvings === MAX_HALVINGS) throw error;
    const half = Math.ceil(part.length / 2);
    const first = await writePart(chat, instructions, meeting, part.slice(0, half), halvings + 1);
    return [...first, ...(await writePart(chat, instructions, meeting, part.slice(half), halvings + 1))];
  }
}

async function writeParts(chat: Chat, instructions: string, meeting: Meeting): Promise<DraftLine[]> {
  const lines: DraftLine[] = [];
  for (const part of inParts(meeting.passages)) lines.push(...(await writePart(chat, instructions, meeting, part)));
  return lines;
}

const isSummary = ({ kind }: DraftLine): boolean => kind === 'summary';

/** Each condensed line takes the moment of the line that it cites. */
async function condense(chat: Chat, meeting: Meeting, summary: DraftLine[]): Promise<DraftLine[]> {
  if (summary.length <= MAX_SUMMARY_LINES) return summary;
  const passages = summary.map(({ text, start }) => ({ speaker: '', text, start }));
  const shorter = (await writeParts(chat, CONDENSE, { ...meeting, passages })).filter(isSummary);
  const isProgress = shorter.length > 0 && shorter.length < summary.length * 0.75;
  return isProgress ? condense(chat, meeting, shorter) : summary;
}

function withoutRepeats(lines: DraftLine[]): DraftLine[] {
  const kept: { line: DraftLine; words: Set<string> }[] = [];
  for (const line of lines) {
    const words = wordSet(line.text);
    const alike = kept.filter((other) => other.line.kind === line.kind && other.line.owner === line.owner);
    if (alike.every((other) => overlap(other.words, words) < SAID_AGAIN)) kept.push({ line, words });
  }
  return kept.map(({ line }) => line);
}

/** Rejects with an `EndpointError`. */
export async function composeNotes(chat: Chat, meeting: Meeting): Promise<DraftLine[]> {
  const lines = withoutRepeats(await writeParts(chat, WRITE, meeting));
  if (lines.length === 0) throw new EndpointError('wrote no line that cites the transcript');
  return [...(await condense(chat, meeting, lines.filter(isSummary))), ...lines.filter((line) => !isSummary(line))];
}
