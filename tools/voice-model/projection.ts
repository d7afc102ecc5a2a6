import { CholeskyDecomposition, EigenvalueDecomposition, inverse, Matrix } from 'ml-matrix';
import { blend, type Voice } from '../../src/speech/speakers/voice.ts';
import { CEPSTRA } from './features.ts';

/** Within a meeting a person's microphone hardly changes, so differences of condition count only in part. */
const CONDITION_WEIGHT = 0.3;
/** Keeps directions that look steady only by chance, among so few speakers, from being trusted. */
const SHRINKAGE = 0.25;
/** Each training speaker has one microphone, which makes the mean spectrum look like a surer sign than it is. */
const SPECTRUM_SHRINKAGE = 0.45;
/** Directions that tell speakers apart better count for more: by their eigenvalue raised to this. */
const EMPHASIS = 0.1;

/** One speaker's phrases, in a list for each condition. */
export type SpeakerPhrases = Voice[][];

function offset(voice: Voice, centre: Voice, scale = 1): number[] {
  return Array.from(voice.embedding, (value, i) => (value - (centre.embedding[i] ?? 0)) * scale);
}

function scatter(rows: number[][]): Matrix {
  const matrix = new Matrix(rows);
  return matrix.transpose().mmul(matrix).div(rows.length);
}

function offsetsFromMean(voices: Voice[]): number[][] {
  const centre = blend(voices);
  return voices.map((voice) => offset(voice, centre));
}

/** Scaled to what one second of speech would give. */
function offsetsPerSecond(phrases: Voice[]): number[][] {
  if (phrases.length < 2) return [];
  const centre = blend(phrases);
  return phrases.map((phrase) => offset(phrase, centre, (1 / phrase.seconds - 1 / centre.seconds) ** -0.5));
}

/** Linear discriminant analysis: the directions in which speakers differ most, against how one speaker varies. */
export function trainProjection(speakers: SpeakerPhrases[], size: number): { mean: Matrix; projection: Matrix } {
  const all = speakers.flat(2);
  const variances = new Matrix(offsetsFromMean(all)).variance('column');
  const within = scatter(speakers.flat().flatMap(offsetsPerSecond));
  const conditions = scatter(speakers.flatMap((versions) => offsetsFromMean(versions.map(blend))));
  const between = scatter(offsetsFromMean(speakers.map((versions) => blend(versions.flat()))));

  const doubts = variances.map((variance, i) => variance * (i < CEPSTRA ? SPECTRUM_SHRINKAGE : SHRINKAGE));
  const nuisance = conditions.mul(CONDITION_WEIGHT).add(within).add(Matrix.diag(doubts));
  const whitening = inverse(new CholeskyDecomposition(nuisance).lowerTriangularMatrix).transpose();
  const whitened = whitening.transpose().mmul(between).mmul(whitening);
  // Eigenvalues come in rising order.
  const { eigenvectorMatrix, realEigenvalues } = new EigenvalueDecomposition(whitened, { assumeSymmetric: true });
  const strongest = Array.from({ length: size }, (_, i) => variances.length - 1 - i);
  const weights = strongest.map((i) => (realEigenvalues[i] ?? 0) ** EMPHASIS);
  const projection = whitening.mmul(eigenvectorMatrix.subMatrixColumn(strongest)).mulRowVector(weights);

  const spread = projection.transpose().mmul(within).mmul(projection).trace() / size;
  return { mean: Matrix.rowVector([...blend(all).embedding]), projection: projection.div(Math.sqrt(spread)) };
}
