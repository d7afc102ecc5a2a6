// Prints the table of channels in docs/developing/benchmarks.md: `npx tsx tools/accuracy/channel-sweep.ts CORPUS RECORDING [LAYOUT]`.
// Each file is read as it is, and as a plain mix of its channels.
import { join } from 'node:path';
import type { Segment } from '../../src/protocol/transcripts.ts';
import { Mixdown } from '../../src/speech/channels/mixdown.ts';
import { createSpeechEngine } from '../../src/speech/engine.ts';
import { corpusArgument, readReference, readSamples, wordErrorPercent } from './corpus.ts';
import { LAYOUTS, toSides, toWav } from './layouts.ts';
import { score } from './score.ts';

const corpus = corpusArgument();
const [name = '', wanted = ''] = process.argv.slice(3);
const samples = await readSamples(join(corpus, `${name}.flac`));
const engine = createSpeechEngine();

function timeShared(these: Segment[], those: Segment[]): number {
  const shared = these.flatMap((a) => those.map((b) => Math.min(a.end, b.end) - Math.max(a.start, b.start)));
  return shared.reduce((sum, seconds) => sum + Math.max(0, seconds), 0);
}

/** Each side is scored alone, so that words given to the wrong side count twice and crosstalk has no order. */
async function measure(channels: Float32Array[], turns: [Segment[], Segment[]]): Promise<string> {
  const wav = toWav(channels);
  const source = {
    size: wav.length,
    read: async (offset: number, length: number) => wav.subarray(offset, offset + length),
  };
  const { segments } = (await engine.transcribeMedia(source)).transcript;
  const sideOf = ({ speaker }: Segment): number => {
    const own = segments.filter((segment) => segment.speaker === speaker);
    return timeShared(own, turns[0]) >= timeShared(own, turns[1]) ? 0 : 1;
  };
  const scores = turns.map((own, side) =>
    score({ segments: own }, { segments: segments.filter((one) => sideOf(one) === side) }),
  );
  const { speakers, trueSpeakers } = score({ segments: turns.flat() }, { segments });
  return `${wordErrorPercent(scores).toFixed(1)}%, ${speakers} of ${trueSpeakers}`;
}

console.log('| the file holds | WER, and speakers counted | the same for a plain mix |\n| --- | --- | --- |');
try {
  for (const [title, layout] of Object.entries(LAYOUTS).filter(([one]) => one.includes(wanted))) {
    const { sides, turns } = toSides(samples, readReference(corpus, name).segments, layout.lateSeconds);
    const channels = layout.channels(...sides);
    const figures = await Promise.all([channels, [new Mixdown().mix(channels)]].map((file) => measure(file, turns)));
    console.log(`| ${[title, ...figures].join(' | ')} |`);
  }
} finally {
  await engine.close();
}
