// Takes the text out of a Word document, and refuses documents of other kinds.
import JSZip from 'jszip';
import sax from 'sax';
import {
  MAX_DOCX_ENTRIES,
  MAX_DOCX_XML_BYTES,
  MAX_TRANSCRIPT_BYTES,
  MAX_TRANSCRIPT_LINES,
  TRANSCRIPT_TOO_LARGE,
} from '../../protocol/limits.ts';
import { checkCount, UnreadableTranscript } from './errors.ts';
import type { DocumentKind } from './sniff.ts';

const SAVE_AS = 'If it holds a transcript, save that as DOCX or plain text.';
const UNPACK = 'This is an archive, not a recording or a transcript. Unpack it, and import the files in it.';
const REFUSALS: Record<Exclude<DocumentKind, 'zip'>, string> = {
  pdf: `A PDF cannot be imported. ${SAVE_AS}`,
  rtf: `An RTF document cannot be imported. ${SAVE_AS}`,
  office: `This Office file is in an old format or has a password, and cannot be imported. ${SAVE_AS}`,
  archive: UNPACK,
};
const OTHER_CONTENTS: [RegExp, string][] = [
  [/^xl\//, 'This is a spreadsheet, not a recording or a transcript.'],
  [/^ppt\//, 'This is a presentation, not a recording or a transcript.'],
  [/^content\.xml$/, `An OpenDocument file cannot be imported. ${SAVE_AS}`],
];
const DAMAGED = 'This DOCX or ZIP file is damaged, cut short or locked with a password.';
const MAIN_PART = /^word\/document\d?\.xml$/;
const ENTRY_SIGNATURE = 'PK\x01\x02';
const MAX_ELEMENT_DEPTH = 100;
/** Pictures, with the initials in Teams' avatars; settings, with their tab stops; and what was moved or deleted. */
const UNREAD = new Set(['drawing', 'pict', 'AlternateContent', 'pPr', 'del', 'moveFrom']);
const CHARACTERS = new Map([
  ['br', '\n'],
  ['cr', '\n'],
  ['tab', '\t'],
  ['noBreakHyphen', '-'],
]);

function tooLarge(limit: string): UnreadableTranscript {
  return new UnreadableTranscript(`This document is over the limit of ${limit}.`, 'too_large');
}

/** Gathers paragraphs as lines. One that has line breaks is set apart by empty lines. */
function textParser(paragraphs: string[]): sax.SAXParser {
  const parser = sax.parser(true, { position: true });
  const open: string[] = [];
  let [paragraph, unreadDepth, length] = ['', 0, 0];
  function add(text: string): void {
    if (unreadDepth > 0) return;
    paragraph += text;
    length += text.length;
    if (length > MAX_TRANSCRIPT_BYTES) throw new UnreadableTranscript(TRANSCRIPT_TOO_LARGE, 'too_large');
  }
  parser.onerror = (error) => {
    throw error;
  };
  parser.ondoctype = () => {
    throw new UnreadableTranscript('This document declares XML entities or a document type, which Word never does.');
  };
  parser.onopentag = ({ name }) => {
    const local = name.slice(name.indexOf(':') + 1);
    if (open.push(local) > MAX_ELEMENT_DEPTH) throw tooLarge(`${MAX_ELEMENT_DEPTH} levels of XML`);
    if (UNREAD.has(local)) unreadDepth++;
    add(CHARACTERS.get(local) ?? '');
  };
  parser.ontext = parser.oncdata = (text) => {
    if (open.at(-1) === 't') add(text);
  };
  parser.onclosetag = () => {
    const local = open.pop() ?? '';
    if (UNREAD.has(local)) unreadDepth--;
    if (local !== 'p' || unreadDepth > 0) return;
    paragraphs.push(paragraph.includes('\n') ? `\n${paragraph.trim()}\n` : paragraph);
    paragraph = '';
    checkCount(paragraphs.length, 'lines', MAX_TRANSCRIPT_LINES);
  };
  return parser;
}

/** The size that an archive states may be a lie, so what comes out is counted. */
function inflate(part: JSZip.JSZipObject): Promise<Buffer[]> {
  return new Promise((resolve, reject) => {
    const [chunks, stream]: [Buffer[], NodeJS.ReadableStream] = [[], part.nodeStream()];
    let size = 0;
    stream.on('error', reject).on('end', () => resolve(chunks));
    stream.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size <= MAX_DOCX_XML_BYTES) return void chunks.push(chunk);
      stream.pause();
      reject(tooLarge(`${MAX_DOCX_XML_BYTES / 1024 ** 2} MiB when unpacked`));
    });
  });
}

function checkEntries(bytes: Buffer): void {
  let at = -1;
  for (let count = 0; count <= MAX_DOCX_ENTRIES; count++) {
    at = bytes.indexOf(ENTRY_SIGNATURE, at + 1, 'latin1');
    if (at < 0) return;
  }
  throw new UnreadableTranscript(UNPACK);
}

async function readDocx(bytes: Buffer): Promise<string> {
  checkEntries(bytes);
  const zip = await JSZip.loadAsync(bytes);
  const [part] = zip.file(MAIN_PART);
  if (!part) throw new UnreadableTranscript(OTHER_CONTENTS.find(([path]) => zip.file(path).length > 0)?.[1] ?? UNPACK);
  const paragraphs: string[] = [];
  const chunks = await inflate(part);
  const [parser, decoder] = [textParser(paragraphs), new TextDecoder(chunks[0]?.[0] === 0xff ? 'utf-16le' : 'utf-8')];
  for (const chunk of chunks) parser.write(decoder.decode(chunk, { stream: true }));
  parser.close();
  return paragraphs.join('\n');
}

export async function textOfDocument(bytes: Buffer, kind: DocumentKind): Promise<string> {
  if (kind !== 'zip') throw new UnreadableTranscript(REFUSALS[kind]);
  try {
    return await readDocx(bytes);
  } catch (error) {
    throw error instanceof UnreadableTranscript ? error : new UnreadableTranscript(DAMAGED);
  }
}
