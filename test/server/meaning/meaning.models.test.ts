import { cpSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { installedPath, modelsPath } from '../../../src/server/models/folder.ts';
import { installedTextModel } from '../../../src/server/models/text-model.ts';
import { cosine, TextEmbedder } from '../../../src/speech/index.ts';
import { ownServer } from '../../support/lifetimes.ts';
import { describeWithModels, TEST_MODELS } from '../../support/test-models.ts';
import { writtenMeeting } from '../../support/written-meeting.ts';

const MODEL = 'minilm-english';
const QUOTE = 'They can do twelve fifty a unit if we order a thousand.';

describeWithModels('the English text model', () => {
  test('agrees with the published 32-bit model, also where texts share a run', async () => {
    const embedder = new TextEmbedder({ idleMs: 0, isBackground: false });
    const sentences = ['how much will it cost', 'what is the price', 'The cat is asleep.'];
    const [cost, price, cat] = await embedder.embed(await installedTextModel(TEST_MODELS, MODEL), sentences);
    expect([cosine(cost, price), cosine(cost, cat)]).toEqual([expect.closeTo(0.676, 1.5), expect.closeTo(-0.011, 1.5)]);
  });

  test('finds a price that is asked for in other words, and nothing for nonsense', async () => {
    const server = await ownServer();
    const owner = await server.setUp();
    await writtenMeeting(owner, { title: 'Monday' }, [
      ['Ann', 'So the supplier got back to me this morning.'],
      ['Ann', QUOTE],
      ['Bo', 'Okay, can you get that in writing by Friday?'],
    ]);
    await writtenMeeting(owner, { title: 'Tuesday' }, [
      ['Ann', 'We have a new colleague starting next week, and she will sit by the window.'],
      ['Bo', 'Please make her feel welcome, and show her where the kitchen is.'],
    ]);
    cpSync(installedPath(TEST_MODELS, MODEL), installedPath(server.dataDir, MODEL), { recursive: true });
    writeFileSync(modelsPath(server.dataDir, 'active.json'), JSON.stringify({ text: MODEL }));
    const found = async (q) =>
      (await owner.get(`/search?by=meaning&q=${encodeURI(q)}`)).body.items.map(({ text }) => text);

    await expect.poll(() => server.sql('select stamp from meeting_vectors')).toHaveLength(2);
    expect(await found('how much will it cost')).toEqual([QUOTE]);
    for (const q of ['asdf qwer zxcv', 'xqzzy', 'purple elephant quantum sandwich']) expect(await found(q)).toEqual([]);
  });
});
