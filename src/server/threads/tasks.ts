// Work on a whole transcript, which would hold up the server's thread. Each task is pure, and loads its code when run.
// Large values travel as JSON in bytes, which is copied at once; a long list of objects takes as long as the work.
import type { ExportQuery } from '../../protocol/exchange.ts';
import type { NoteLine } from '../../protocol/note-lines.ts';
import type { Transcript } from '../../protocol/transcripts.ts';

function bufferOf({ buffer, byteOffset, byteLength }: Uint8Array): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}

function transcriptOf(json: Uint8Array): Transcript {
  return JSON.parse(bufferOf(json).toString());
}

export const TASKS = {
  async parseTranscriptFile(bytes: Uint8Array, encoding?: string) {
    return (await import('../exchange/parse-transcript.ts')).parseTranscriptFile(bufferOf(bytes), encoding);
  },

  async writeExport(
    json: Uint8Array,
    format: ExportQuery['format'],
    heading: { title: string; date?: string },
    notes?: NoteLine[],
  ): Promise<Uint8Array> {
    const { title, date = '' } = heading;
    if (format === 'docx') {
      return (await import('../../formats/docx.ts')).toDocx(transcriptOf(json), title, date, notes ?? []);
    }
    const { FORMATS } = await import('../../formats/index.ts');
    return Buffer.from(FORMATS[format].write(transcriptOf(json), title, notes));
  },

  async pickNotes(json: Uint8Array, heldAt: number) {
    return (await import('../notes/pick.ts')).pickNotes(transcriptOf(json).segments, heldAt);
  },

  async splitIntoPassages(json: Uint8Array) {
    return (await import('../notes/sentences.ts')).passagesOf(transcriptOf(json).segments);
  },

  async rankPassages(json: Uint8Array, question: string, notedMoments: number[]) {
    return (await import('../ask/rank.ts')).rankPassages(transcriptOf(json).segments, question, notedMoments);
  },
};

export type Tasks = typeof TASKS;
