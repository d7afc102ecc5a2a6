import fc from 'fast-check';
import { createTar } from 'nanotar';
import { afterAll, describe, expect, test } from 'vitest';
import { STEP_SAMPLES } from '../../../src/speech/channels/layout.ts';
import { forPlayback, forRecognition } from '../../../src/speech/channels/parties.ts';
import { diarizeParties, withoutLeakedWords } from '../../../src/speech/diarization/parties.ts';
import { createSpeechEngine } from '../../../src/speech/engine.ts';
import { decodeSeparately } from '../../../src/speech/media/index.ts';
import { frameLevels, toFloats } from '../../../src/speech/signal/frames.ts';
import { groupFiles } from '../../../src/web/uploads/grouping.ts';
import { LAYOUTS, toSides, toWav } from '../../../tools/accuracy/layouts.ts';
import { fixture } from '../../support/client.ts';
import { sourceOf } from '../media/support.ts';
import { DIALOGUE, RATE, samplesOf } from '../support.ts';

const dialogue = toFloats(await samplesOf(DIALOGUE));
const turns = JSON.parse(fixture('dialogue.json')).segments;
const { sides } = toSides(dialogue, turns);

function arranged(channels, arrange = forRecognition()) {
  const sounds = [];
  for (let start = 0; start < channels[0].length; start += STEP_SAMPLES) {
    for (const [index, step] of arrange(channels.map((all) => all.subarray(start, start + STEP_SAMPLES))).entries()) {
      sounds[index] ??= new Float32Array(channels[0].length);
      sounds[index].set(step, start);
    }
  }
  return sounds;
}

function placed(seconds, ...parts) {
  const sound = new Float32Array(seconds * RATE);
  for (const [at, samples, gain = 1] of parts)
    sound.set(
      samples.map((sample) => gain * sample),
      Math.round(at * RATE),
    );
  return sound;
}

/** Of the frames in which only this voice is loud, the share in which the sound has more than noise. */
function shareHeard(sound, voice, other) {
  const [levels, own, others] = [sound, voice, other].map(frameLevels);
  const floor = 3 * levels.toSorted()[levels.length >> 3];
  const alone = [...own.keys()].filter((frame) => own[frame] > 0.03 && others[frame] === 0);
  return alone.filter((frame) => levels[frame] > floor).length / alone.length;
}

describe('what a file holds', () => {
  const layouts = Object.entries(LAYOUTS).filter(([, { lateSeconds }]) => !lateSeconds);

  test.each(layouts.filter(([, { parties }]) => parties === 2))(
    '%s: each voice is in a sound of its own',
    (_, layout) => {
      const [a, b] = sides;
      const shares = arranged(layout.channels(a, b)).map((sound) => [shareHeard(sound, a, b), shareHeard(sound, b, a)]);
      expect(shares.map((own) => own.map((share) => Math.round(5 * share) / 5)).sort()).toEqual([
        [0, 1],
        [1, 0],
      ]);
    },
  );

  test.each(layouts.filter(([, { parties }]) => parties === 1))('%s: one sound has both voices', (_, layout) => {
    const [a, b] = sides;
    const [sound, ...more] = arranged(layout.channels(a, b));
    expect(more).toEqual([]);
    expect(Math.min(shareHeard(sound, a, b), shareHeard(sound, b, a))).toBeGreaterThan(0.9);
  });

  test('a copy at any offset and gain is left out, for recognition and for playback', () => {
    const offsets = fc.double({ min: 0.04, max: 9, noNaN: true });
    const property = fc.property(offsets, fc.constantFrom(0.1, 1, -2), fc.boolean(), (offset, gain, isSwapped) => {
      const [original, copy] = [placed(26, [0, dialogue]), placed(26, [offset, dialogue, gain])];
      for (const arrange of [forRecognition(), forPlayback()]) {
        const sounds = arranged(isSwapped ? [copy, original] : [original, copy], arrange);
        expect(sounds).toHaveLength(1);
        expect(sounds[0].every((sample, i) => Math.abs(Math.abs(sample) - Math.abs(original[i])) < 1e-3)).toBe(true);
      }
    });
    fc.assert(property, { numRuns: 8, seed: 15 });
  });

  test('what only the later of two copies holds is kept', () => {
    const [a, b] = sides;
    const [played] = arranged([placed(32, [0, a]), placed(32, [0.2, a], [16, b])], forPlayback());
    expect(shareHeard(played, placed(32, [16, b]), placed(32))).toBeGreaterThan(0.98);
  });

  const GAINS = {
    'left, right and centre': [
      [1, 0.15, 0.7],
      [0.15, 1, 0.7],
    ],
    'at three microphones in a row': [
      [1, 0.12, 0.28],
      [0.28, 0.28, 1],
      [0.12, 1, 0.28],
    ],
    'wholly left, wholly right and off centre': [
      [1, 0, 0.4],
      [0, 1, 0.8],
    ],
  };
  test.each(Object.entries(GAINS))('of people who sit %s, each is in one sound', (_, gains) => {
    const people = [placed(48, [0, sides[0]]), placed(48, [0, sides[1]]), placed(48, [16, dialogue], [32, dialogue])];
    const channels = gains.map((own) =>
      people[0].map((_, i) => own.reduce((sum, gain, who) => sum + gain * people[who][i], 0)),
    );
    const sounds = arranged(channels);
    const heardIn = people.map((person) =>
      sounds.map((sound) => Math.round(10 * shareHeard(sound, person, placed(48))) / 10),
    );
    expect(heardIn.map((shares) => shares.filter((share) => share > 0))).toEqual([[1], [1], [1]]);
  });

  test('an announcement to both parties is in one of their sounds', () => {
    const [a, b] = sides;
    const sounds = arranged([placed(32, [0, a], [16, dialogue]), placed(32, [0, b], [16, dialogue])]);
    const shares = sounds.map((sound) =>
      shareHeard(sound, placed(32, [16.5, dialogue.subarray(RATE / 2)]), placed(32)),
    );
    expect(shares.map((share) => Math.round(5 * share) / 5).sort()).toEqual([0, 1]);
  });
});

describe('the speakers of parties', () => {
  const utterance = (start, voice, text = 'Yes.') => ({
    start,
    end: start + 4,
    text,
    phrases: [{ start, end: start + 4, seconds: 4, embedding: Float32Array.of(voice) }],
  });
  const parties = [
    { track: 'party-0', utterances: [utterance(0, 0), utterance(20, 0)] },
    { track: 'party-1', utterances: [utterance(5, 0), utterance(10, 1), utterance(15, 1)] },
    { track: 'party-2', utterances: [] },
  ];
  /** Counts the voices, and otherwise gives the first utterances a speaker each. */
  const group = async ({ phrasesByUtterance, speakers }) => ({
    speakerIds: phrasesByUtterance.map(([{ embedding }], index) => [
      speakers ? Math.min(index, speakers - 1) : embedding[0],
    ]),
    isCountDoubtful: false,
  });

  test.each([
    [undefined, [0, 1, 2, 2, 0]],
    [1, [0, 0, 0, 0, 0]],
    [2, [0, 1, 1, 1, 0]],
    [4, [0, 1, 2, 2, 3]],
    [9, [0, 1, 2, 3, 4]],
  ])('with a count of %s', async (speakers, speakerIds) => {
    const { utterances } = await diarizeParties(parties, { speakers, voiceModel: 'any', group });
    expect(utterances.map(({ speakerId }) => speakerId)).toEqual(speakerIds);
  });

  test('a doubtful voice with little to say in one party is no speaker of its own', async () => {
    const doubting = async (...given) => ({ ...(await group(...given)), isCountDoubtful: true });
    const { utterances } = await diarizeParties(parties, { voiceModel: 'any', group: doubting });
    expect(new Set(utterances.map(({ speakerId }) => speakerId)).size).toBe(2);
  });

  test('words that both have at once are kept once', () => {
    const said = utterance(0, 0, 'The paint is ordered.');
    const leaked = [
      { track: 'party-0', utterances: [said] },
      { track: 'party-2', utterances: [utterance(0, 0, 'The,')] },
      { track: 'party-1', utterances: [said, utterance(9, 0, said.text)] },
    ];
    expect(withoutLeakedWords(leaked).flatMap(({ utterances }) => utterances.map(({ start }) => start))).toEqual([
      0, 9,
    ]);
  });
});

describe('transcribed', () => {
  const engine = createSpeechEngine({ workers: 1 });
  afterAll(() => engine.close());
  const transcribe = (bytes, options) =>
    engine.transcribeMedia(
      { size: bytes.length, read: async (at, length) => bytes.subarray(at, at + length) },
      options,
    );

  test.each(['quiet-side.wav', 'crosstalk.wav', 'same-voice-twice.mka'])(
    '%s has two speakers, each once',
    async (name) => {
      const { segments } = (await transcribe(fixture(`faults/${name}`))).transcript;
      expect(segments.toSorted((a, b) => b.text.length - a.text.length).map(({ text }) => text)).toEqual([
        expect.stringMatching(
          /^.{0,10}garden committee.{0,8} meet on Thursday to discuss the new fence and the waters? supply\.$/,
        ),
        expect.stringMatching(
          /^I will order the paint to-?morrow morning and send every ?one a copy of the invoice\.$/,
        ),
      ]);
      expect(new Set(segments.map(({ speaker }) => speaker)).size).toBe(2);
    },
  );

  describe("Zoom's file for each participant", () => {
    const [a, b] = [placed(12, [0, sides[0].subarray(0, 12 * RATE)]), placed(12, [0, sides[1].subarray(0, 12 * RATE)])];
    const mix = a.map((sample, index) => sample + b[index]);
    const archiveOf = (files) =>
      Buffer.from(createTar(Object.entries(files).map(([name, sound]) => ({ name, data: toWav([sound]) }))));
    const channelsOf = async (files) => {
      const media = await decodeSeparately(sourceOf(archiveOf(files)), 'channels');
      let count = 0;
      for await (const sounds of media.samples) count = sounds.length;
      return [count, media.warning()];
    };

    test('as the browser sends them, each is read apart, and their mix adds no word', async () => {
      const pick = (name, sound, folders) => ({ file: new File([toWav([sound])], name), folders });
      const { meetings } = groupFiles(
        [
          pick('audio1123456789.m4a', mix, []),
          pick('audioAna11123456789.m4a', a, ['Audio Record']),
          pick('audioBen21123456789.m4a', b, ['Audio Record']),
        ],
        [],
      );
      const said = async (bytes) =>
        (await transcribe(bytes)).transcript.segments.map(({ speaker_id, text }) => [speaker_id, text]);
      const sent = await said(Buffer.from(await meetings[0].media.file.arrayBuffer()));
      expect(new Set(sent.map(([speaker]) => speaker)).size).toBe(2);
      expect(sent).toEqual(await said(toWav([a, b])));
    });

    test('one that is shorter than the mix is left to the mix, and without a mix it is remarked on', async () => {
      const own = { 'Audio Record/a.wav': a, 'Audio Record/b.wav': b.subarray(5 * RATE) };
      expect(await channelsOf({ 'mix.wav': mix, '._mix.wav': a, ...own })).toEqual([2, null]);
      expect(await channelsOf(own)).toEqual([2, expect.stringContaining('differ in length')]);
    });

    test('an archive of other recordings is refused, not laid over itself', async () => {
      await expect(channelsOf({ 'monday.wav': a, 'tuesday.wav': b })).rejects.toThrow('Unpack this one first');
    });
  });

  test('a party that joins late is found, and a resumed run gives the same', async () => {
    const [a, b] = sides;
    const file = toWav([placed(90, [0, a], [70, a]), placed(90, [50, b])]);
    const checkpoints = [];
    const whole = await transcribe(file, { onCheckpoint: async (checkpoint) => void checkpoints.push(checkpoint) });
    expect(whole.transcript.segments.map(({ speaker_id, start }) => [speaker_id, Math.floor(start / 5) * 5])).toEqual([
      [0, 0],
      [0, 5],
      [1, 50],
      [1, 60],
      [0, 70],
      [0, 75],
    ]);
    expect(checkpoints.length).toBeGreaterThan(2);
    expect((await transcribe(file, { checkpoints: checkpoints.slice(0, -1) })).transcript).toEqual(whole.transcript);
  });
});
