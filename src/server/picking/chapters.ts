import type { Segment } from '../../protocol/transcripts.ts';

export interface Chapter {
  start: number;
  title: string;
}

export async function findChapters(_segments: Segment[]): Promise<Chapter[]> {
  return [];
}
