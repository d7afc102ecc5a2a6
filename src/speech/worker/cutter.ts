import type { VoiceModel } from '../models/types.ts';
import type { SpeechRegion } from '../signal/activity.ts';
import { type Span, toSeconds, trimToSpeech } from '../signal/frames.ts';
import { splitAtSpeakerChanges } from '../speakers/changes.ts';
import { findInterjections, findTurns, type Turn } from '../speakers/talkers.ts';
import type { Interjection, Utterance } from '../utterance.ts';
import { findPhrases } from './phrases.ts';
import { loadVoiceEmbedder } from './voice-embedder.ts';

/** An utterance with no words yet, and its frames in the region. */
export interface Cut extends Span {
  utterance: Utterance;
}

export type Cutter = (region: SpeechRegion, samples: Float32Array) => Cut[];

/** The middle of the talker's longest turn. */
function frameOnTheFloor(talker: number, turns: Turn[]): number | undefined {
  const [longest] = turns.filter((turn) => turn.talker === talker).sort((a, b) => b.end - b.start - (a.end - a.start));
  return longest && (longest.start + longest.end) / 2;
}

/** Cuts where the segmenter, if there is one, hears a new talker, and where the voice changes within a turn. */
export async function loadCutter(model: VoiceModel, threads: number): Promise<Cutter> {
  const embed = await loadVoiceEmbedder(model, threads);
  const segment = model.segmenter ? (await import('./segmenter.ts')).loadSegmenter(model.segmenter) : undefined;

  return ({ start: offset, speech, levels }, samples) => {
    const at = (frame: number): number => toSeconds(offset + frame);
    const inSeconds = ({ start, end }: Span): Span => ({ start: at(start), end: at(end) });
    const talkers = segment?.(samples);
    const turns = talkers ? findTurns(talkers) : [{ talker: 0, start: 0, end: speech.length }];
    const interjections = talkers ? findInterjections(talkers, turns) : [];
    const describe = (interjection: Turn): Interjection => {
      const frame = frameOnTheFloor(interjection.talker, turns);
      return { ...inSeconds(interjection), speaksAt: frame === undefined ? null : at(frame) };
    };

    const byVoice = turns.flatMap((turn) =>
      splitAtSpeakerChanges(findPhrases({ samples, speech, levels, talkers }, turn, embed), model.id),
    );
    const edges = [0, ...byVoice.slice(1).map(([first]) => first?.start), speech.length];
    return byVoice.map((phrases, index) => {
      const [start = 0, end = 0] = edges.slice(index);
      const span = trimToSpeech(speech, { start, end });
      const utterance: Utterance = {
        ...inSeconds(span),
        text: '',
        phrases: phrases.map((phrase) => ({ ...phrase, ...inSeconds(phrase) })),
        interjections: interjections.filter((one) => one.start >= start && one.start < end).map(describe),
      };
      return { ...span, utterance };
    });
  };
}
