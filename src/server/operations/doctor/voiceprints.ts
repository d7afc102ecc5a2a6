import type { Relearning } from '../../../protocol/people.ts';
import { activeVoiceModel } from '../../models/active.ts';
import { findOutdatedPrints, findUnlearntPeople } from '../../people/outdated-voiceprints.ts';
import type { Settings } from '../../platform/settings.ts';
import type { Database } from '../../platform/tables.ts';
import { allWorkersUse, MODELS_DIFFER } from '../../relearning/peers.ts';
import { type Finding, ok, skip, warn } from './finding.ts';

function counted(count: number, one: string, several: string): string {
  return `${count} ${count === 1 ? one : several}`;
}

/** Gives counts alone: whom a user has named is not the operator's business. */
export async function checkVoiceprints({ dataDir }: Settings, db: Database): Promise<Finding> {
  const voiceModel = await activeVoiceModel(dataDir).catch(() => null);
  if (!voiceModel) return skip('It needs the voice model.');
  if (!(await allWorkersUse(db, voiceModel))) return warn(MODELS_DIFFER);
  const outdated = await findOutdatedPrints(db, voiceModel);
  if (outdated.length === 0) return ok('None is left from another voice model.');

  const meetings = (wanted: Relearning): number =>
    new Set(outdated.filter(({ relearning }) => relearning === wanted).map(({ recording_id }) => recording_id)).size;
  const those = (state: Relearning, rest: string): string | false =>
    meetings(state) > 0 && `Those of ${counted(meetings(state), 'meeting', 'meetings')} ${rest}.`;
  const lost = [...(await findUnlearntPeople(db, voiceModel)).values()].filter((state) => state !== 'under_way').length;
  const sentences = [
    'Some were made by another voice model.',
    those('under_way', 'are learnt anew in the background while a server or worker runs'),
    those('audio_gone', 'cannot be learnt anew, because the audio is gone'),
    those('failed', 'could not be learnt anew; the log says why, and the next start tries again'),
    lost > 0 && `${counted(lost, 'person is', 'people are')} not recognised until named in a newer meeting.`,
  ];
  return (lost > 0 || meetings('failed') > 0 ? warn : ok)(sentences.filter(Boolean).join(' '));
}
