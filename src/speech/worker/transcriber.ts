import { type Span, samplesIn, toFloats, toSeconds, trimToSpeech } from '../signal/frames.ts';
import { splitAtSpeakerChanges } from '../speakers/changes.ts';
import type { Piece, Utterance, WorkerModels } from '../tasks.ts';
import { readChecked } from './checked-reading.ts';
import { findPhrases } from './phrases.ts';
import { loadRecogniser } from './recogniser.ts';
import { loadVoiceEmbedder } from './voice-embedder.ts';

export type Transcriber = (utterance: Utterance) => Piece[];

/** Cuts an utterance where the speaker changes, and gives each piece its words and its voice. */
export function loadTranscriber(models: WorkerModels): Transcriber {
  const embed = loadVoiceEmbedder(models.voice);
  const recognise = models.recogniser && loadRecogniser(models.recogniser);

  return (utterance) => {
    const samples = toFloats(utterance.samples);
    const turns = splitAtSpeakerChanges(findPhrases(samples, utterance, embed));
    const cuts = turns.slice(1).map(([first]) => first?.start);
    return turns.map((phrases, i) => {
      const span = trimToSpeech(utterance.speech, {
        start: cuts[i - 1] ?? 0,
        end: cuts[i] ?? utterance.speech.length,
      });
      const piece: Piece = {
        start: toSeconds(utterance.start + span.start),
        end: toSeconds(utterance.start + span.end),
        text: '',
        phrases: phrases.map(({ voice }) => voice),
      };
      if (!recognise) return piece;
      const read = (part: Span): string => {
        const { text, language } = recognise(samplesIn(samples, part));
        if (language) piece.language = language;
        return text;
      };
      piece.text = readChecked(read, utterance, span);
      return piece;
    });
  };
}
