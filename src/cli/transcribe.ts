import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { openFileSource } from '../byte-source.ts';
import { EXPORT_FORMATS } from '../protocol/export-formats.ts';
import { MAX_FILE_BYTES, MAX_SPEAKERS } from '../protocol/limits.ts';
import { LANGUAGES } from '../protocol/model-names.ts';
import type { ExportFormat } from '../protocol/transcripts.ts';
import type { SpeechEngine, SpeechModels, SpeechResult, StereoOptions } from '../speech/index.ts';
import { errorCode, errorMessage } from '../system-errors.ts';
import { startProgressBar } from './progress-bar.ts';
import { remarksOn, warningsOn } from './remarks.ts';

interface Flags {
  format: ExportFormat;
  outputDir?: string;
  speakers?: number;
  language?: string;
  model?: string;
  tracks?: 'mic,system' | 'system,mic';
}

const INTERRUPTED_EXIT_CODE = 130;
const ONE_TO_A_FILE: ExportFormat[] = ['json', 'srt', 'vtt'];
const FILE_ERRORS: Record<string, string> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EACCES: 'permission denied',
};

function parseSpeakers(text: string): number {
  const count = /^\d+$/.test(text) ? Number(text) : 0;
  if (count < 1 || count > MAX_SPEAKERS) throw new InvalidArgumentError(`Give a number from 1 to ${MAX_SPEAKERS}.`);
  return count;
}

function parseLanguage(text: string): string {
  // `de-CH` and `pt_BR` name a language too.
  const [code = ''] = text.toLowerCase().split(/[-_]/);
  if (code === 'auto' || LANGUAGES.includes(code)) return code;
  throw new InvalidArgumentError(`Give auto, or one of ${LANGUAGES.join(' ')}.`);
}

function parseFolder(text: string): string {
  if (text === '') throw new InvalidArgumentError('Give a folder, or . for this one.');
  return text;
}

function parseTracks(text: string): Flags['tracks'] {
  if (text === 'mic,system' || text === 'system,mic') return text;
  throw new InvalidArgumentError('Give mic,system or system,mic.');
}

async function openRecording(file: string): ReturnType<typeof openFileSource> {
  try {
    const status = await stat(file);
    if (status.isDirectory()) throw new Error('it is a folder, not a recording');
    if (!status.isFile()) throw new Error('it is a pipe or a device; save the recording to a file first');
    if (status.size > MAX_FILE_BYTES) throw new Error(`it is larger than ${MAX_FILE_BYTES / 1024 ** 3} GiB`);
    return await openFileSource(file);
  } catch (error) {
    throw new Error(
      `Cannot read ${JSON.stringify(file)}: ${FILE_ERRORS[errorCode(error) ?? ''] ?? errorMessage(error)}.`,
    );
  }
}

interface Session {
  engine: SpeechEngine;
  models: SpeechModels;
  flags: Flags;
  signal: AbortSignal;
}

async function recognise(
  file: string,
  { engine, models, flags, signal }: Session,
  label: string,
): Promise<SpeechResult> {
  const { speakers, tracks } = flags;
  const source = await openRecording(file);
  const bar = startProgressBar(process.stderr, label);
  try {
    const options: StereoOptions = { models, speakers, signal, onProgress: ({ fraction }) => bar.update(fraction) };
    if (!tracks) return await engine.transcribeMedia(source, options);
    return await engine.transcribeStereo(source, tracks === 'mic,system' ? 'mic' : 'system', options);
  } finally {
    bar.clear();
    await source.close();
  }
}

/** `place`, such as `2/5`, is given for a file of a batch, whose progress and remarks name it. */
async function transcriptOf(file: string, session: Session, place?: string): Promise<string> {
  const result = await recognise(file, session, place ? `${place} ${basename(file)}` : '');
  for (const remark of remarksOn(result))
    process.stderr.write(`${place ? `${JSON.stringify(file)}: ` : ''}${remark}\n`);
  const transcript = { ...result.transcript, warning: warningsOn(result).join(' ') || null };
  const { FORMATS, titleFromFileName } = await import('../formats/index.ts');
  return FORMATS[session.flags.format].write(transcript, titleFromFileName(basename(file)));
}

/** Gives whether anybody still reads. A reader that stops early, as `head` does, is no failure. */
function print(text: string): Promise<boolean> {
  return new Promise((resolve, reject) => {
    process.stdout.write(text, (error) => {
      if (!error || ['EPIPE', 'ERR_STREAM_DESTROYED'].includes(errorCode(error) ?? '')) resolve(!error);
      else reject(new Error(`Cannot write the transcript: ${error.message}`));
    });
  });
}

/** Takes the transcript of the file at `index`, and gives whether there is any use in going on. */
type Destination = (text: string, index: number) => Promise<boolean>;

function toStdout(files: string[], format: ExportFormat): Destination {
  let separator = '';
  return (text, index) => {
    // Markdown and RTTM name their recording themselves.
    const heading = format === 'txt' ? `==> ${files[index]} <==\n` : '';
    const printed = print(`${separator}${heading}${text}`);
    if (format !== 'rttm') separator = '\n';
    return printed;
  };
}

async function toFolder(files: string[], folder: string, format: ExportFormat): Promise<Destination> {
  const { cannotWrite, outputPaths, prepareFolder } = await import('./output-folder.ts');
  const { replacePrivateFile } = await import('../durable-files.ts');
  await prepareFolder(folder);
  const paths = await outputPaths(files, folder, format);
  return async (text, index) => {
    const path = paths[index] ?? '';
    await replacePrivateFile(path, text).catch((error) => Promise.reject(cannotWrite(path, error)));
    await print(`${files[index]} -> ${path}\n`);
    return true;
  };
}

async function transcribeBatch(files: string[], session: Session): Promise<void> {
  const { outputDir, format } = session.flags;
  const deliver = outputDir === undefined ? toStdout(files, format) : await toFolder(files, outputDir, format);
  for (const [index, file] of files.entries()) {
    try {
      if (!(await deliver(await transcriptOf(file, session, `${index + 1}/${files.length}`), index))) return;
    } catch (error) {
      session.signal.throwIfAborted();
      const [name, message] = [JSON.stringify(file), errorMessage(error)];
      process.stderr.write(`subrosa: ${message.includes(name) ? '' : `${name}: `}${message}\n`);
      process.exitCode = 1;
    }
  }
}

async function run(files: [string, ...string[]], flags: Flags): Promise<void> {
  if (files.length > 1 && flags.outputDir === undefined && ONE_TO_A_FILE.includes(flags.format)) {
    throw new Error(`Several transcripts as ${flags.format} need a file each. Give --output-dir.`);
  }
  const interruption = new AbortController();
  process.once('SIGINT', () => interruption.abort());
  // `print` hears of each error itself.
  process.stdout.on('error', () => {});
  const { createSpeechEngine } = await import('../speech/index.ts');
  const { shellModels } = await import('../server/models/shell-models.ts');
  const models = await shellModels(flags);
  const session = { engine: createSpeechEngine(), models, flags, signal: interruption.signal };
  try {
    if (files.length === 1 && flags.outputDir === undefined) await print(await transcriptOf(files[0], session));
    else await transcribeBatch([...new Set(files)], session);
  } catch (error) {
    if (!interruption.signal.aborted) throw error;
    process.exitCode = INTERRUPTED_EXIT_CODE;
  } finally {
    await session.engine.close();
  }
}

export function transcribeCommand(): Command {
  return new Command('transcribe')
    .description('Print who said what in recordings, with no server')
    .argument('<file...>', 'audio or video files')
    .addOption(new Option('--format <format>', 'what to print').choices(EXPORT_FORMATS).default('txt'))
    .option('--output-dir <folder>', 'write each transcript to a file in this folder', parseFolder)
    .option('--speakers <count>', 'how many people spoke (default: count them)', parseSpeakers)
    .option('--language <code>', 'what is spoken, such as de, or auto (default: the server’s setting)', parseLanguage)
    .option('--model <id>', 'an installed model to use in place of the active one of its kind')
    .option('--tracks <left,right>', 'read a stereo file as a call: mic,system or system,mic', parseTracks)
    .action(run);
}
