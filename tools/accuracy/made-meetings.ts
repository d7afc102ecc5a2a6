// Recordings made of the corpus's turns, for what it has no real recording of.
import { join } from 'node:path';
import { SAMPLE_RATE } from '../../src/protocol/limits.ts';
import type { Random } from '../random.ts';
import { joinSamples, readReference, readSamples } from './corpus.ts';
import type { Labelled, Turn } from './score.ts';

export interface Recording extends Labelled {
  samples: Float32Array;
}

export async function readRecording(corpus: string, name: string, extension = 'flac'): Promise<Recording> {
  return { ...readReference(corpus, name), samples: await readSamples(join(corpus, `${name}.${extension}`)) };
}

export function samplesOf({ samples }: Recording, { start, end }: Turn): Float32Array {
  return samples.subarray(Math.round(start * SAMPLE_RATE), Math.round(end * SAMPLE_RATE));
}

/** The turns of each person that nobody talks over. */
export function turnsByPerson(recordings: Recording[]): Map<string, Float32Array[]> {
  const turns = new Map<string, Float32Array[]>();
  for (const recording of recordings) {
    for (const turn of recording.segments) {
      const isAlone = recording.segments.every(
        (other) => other === turn || other.end <= turn.start || other.start >= turn.end,
      );
      if (isAlone) turns.set(turn.speaker, [...(turns.get(turn.speaker) ?? []), samplesOf(recording, turn)]);
    }
  }
  return turns;
}

/** The people speak in rotation, each going through their turns again and again, until `seconds` are filled. */
export function makeMeeting(people: Float32Array[][], seconds: number, random: Random): Recording {
  const parts: Float32Array[] = [];
  const segments: Turn[] = [];
  for (let round = 0, start = 0; start < seconds; round++) {
    for (const [person, turns] of people.entries()) {
      const speech = turns[round % turns.length] ?? new Float32Array();
      const pause = new Float32Array(Math.round(random(0.2, 1) * SAMPLE_RATE));
      parts.push(speech, pause);
      segments.push({ speaker: String(person), start, end: start + speech.length / SAMPLE_RATE });
      start += (speech.length + pause.length) / SAMPLE_RATE;
    }
  }
  return { segments, samples: joinSamples(parts) };
}
