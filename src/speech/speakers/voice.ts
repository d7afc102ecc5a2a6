/** How some speech sounded. */
export interface Voice {
  /** Of length 1 for a phrase; for more speech, the mean of its phrases. */
  embedding: Float32Array;
  /** Seconds of speech behind the embedding. More make it surer. */
  seconds: number;
}

/** A few words between two quiet points: short enough to be one person's. Times are seconds of the recording. */
export interface Phrase extends Voice {
  start: number;
  end: number;
}

export function secondsOf(voices: Voice[]): number {
  return voices.reduce((sum, voice) => sum + voice.seconds, 0);
}

/** The voice of all this speech together. */
export function averageVoices(voices: Voice[]): Voice {
  const seconds = secondsOf(voices);
  const embedding = new Float32Array(voices[0]?.embedding.length ?? 0);
  for (const voice of voices) {
    const share = voice.seconds / seconds;
    for (let i = 0; i < embedding.length; i++) embedding[i] = (embedding[i] ?? 0) + share * (voice.embedding[i] ?? 0);
  }
  return { embedding, seconds };
}

/** The mean cosine between a phrase of one voice and a phrase of the other. More speech does not raise it. */
export function phraseSimilarity({ embedding: a }: Voice, { embedding: b }: Voice): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] ?? 0) * (b[i] ?? 0);
  return sum;
}

/** The cosine of the angle between two voices: 1 for the same, and near 0 for most strangers. */
export function similarity(a: Voice, b: Voice): number {
  return phraseSimilarity(a, b) / Math.sqrt(phraseSimilarity(a, a) * phraseSimilarity(b, b)) || 0;
}

/**
 * Ward's cost of joining two voices, for their squared distance beyond `allowance`. For one speaker it is about the
 * same however much speech each holds.
 */
export function joiningCost(a: Voice, b: Voice, allowance = 0): number {
  let squaredDistance = 0;
  for (let i = 0; i < a.embedding.length; i++) squaredDistance += ((a.embedding[i] ?? 0) - (b.embedding[i] ?? 0)) ** 2;
  return (squaredDistance - allowance) / (1 / a.seconds + 1 / b.seconds);
}

/** Each value of an embedding takes a signed byte, which changes a cosine by about a thousandth. */
export const STORED_STEPS = 127;

/** Embeddings are rounded at once, so that a resumed run groups exactly as an unbroken one does. */
export function toStoredPrecision(value: number): number {
  return (Math.round(value * STORED_STEPS) || 0) / STORED_STEPS;
}
