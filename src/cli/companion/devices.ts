import type { DeviceChoice } from '../../companion/capture/types.ts';
import { TRACK_NAMES, TRACKS } from '../../companion/desktop/wording.ts';
import type { AudioDevice } from '../../protocol/companion.ts';
import { print } from './print.ts';
import { withRunningOrStopped } from './reach.ts';

const DEFAULT = { id: 'default', name: "The system's default" };

function listing(available: AudioDevice[], chosen: string): string[] {
  const all = [DEFAULT, ...available];
  if (!all.some(({ id }) => id === chosen)) all.push({ id: chosen, name: 'not connected' });
  return all.map(({ id, name }) => `${id === chosen ? '*' : ' '} ${id} (${name})`);
}

export function devices(reset: string | undefined, options: { mic?: string; system?: string }): Promise<void> {
  return withRunningOrStopped(async (actions) => {
    const available = await actions.listDevices();
    const choice: Partial<DeviceChoice> = {};
    for (const track of TRACKS) {
      const wanted = options[track] ?? reset;
      if (wanted === undefined) continue;
      if (![DEFAULT, ...available[track]].some(({ id }) => id === wanted)) {
        throw new Error(`There is no --${track} device "${wanted}". \`subrosa-companion devices\` lists them.`);
      }
      choice[track] = wanted === DEFAULT.id ? null : wanted;
    }
    if (Object.keys(choice).length > 0) await actions.chooseDevices(choice);

    const { devices: chosen } = await actions.status();
    for (const track of TRACKS) {
      print([`${TRACK_NAMES[track]} (--${track}):`, ...listing(available[track], chosen[track] ?? DEFAULT.id)]);
    }
  });
}
