import { seededRandom } from '../../tools/random.ts';

export const NEURAL = 'campplus:0123456789ab';
export const BUILT_IN = 'built-in-0123456789ab';

/** Embeddings as a voice model gives them: two phrases of one person have a cosine of about `cohesion`. */
export function madeUpVoices(seed, cohesion = 0.55) {
  const random = seededRandom(seed);
  const unit = (values) => {
    const length = Math.hypot(...values);
    return values.map((value) => value / length);
  };
  const person = () => unit(Float32Array.from({ length: 192 }, () => random(-1, 1)));
  /** A new direction at this cosine from a voice. */
  const near = (voice, cosine) => {
    const other = person();
    const shared = other.reduce((sum, own, i) => sum + own * voice[i], 0);
    const across = unit(other.map((own, i) => own - shared * voice[i]));
    return across.map((own, i) => own * Math.sqrt(1 - cosine ** 2) + cosine * voice[i]);
  };
  const phrase = (voice) => ({ embedding: near(voice, Math.sqrt(cohesion)), seconds: 1.4 });
  const turn = (voice, phrases) => Array(phrases).fill(voice).map(phrase);
  return { person, near, turn };
}

/** The speaker of each utterance's first phrase, numbered in order of first speech. */
export function speakersOf({ speakerIds }) {
  const order = [...new Set(speakerIds.flat())];
  return speakerIds.map(([first]) => order.indexOf(first));
}
