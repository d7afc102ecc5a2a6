import type { ReactElement } from 'react';
import type { User } from '../../../protocol/accounts.ts';
import { usePairings } from '../../companion-client/pairings.ts';
import { Loaded, NoRows, Section, Setting } from '../../ui/Section.tsx';
import { PairForm } from './PairForm.tsx';
import { PairingRow } from './PairingRow.tsx';

function Installing(): ReactElement {
  return (
    <Section title="Installing" description="The Companion needs Node.js on the computer that you take calls on.">
      <Setting
        name="1. Pack it"
        description={
          <>
            In the server’s checkout, run <code>npm run pack:companion</code>.
          </>
        }
      />
      <Setting
        name="2. Install it"
        description={
          <>
            Copy the file that it makes to your computer, and run <code>npm install -g</code> with that file’s path.
          </>
        }
      />
      <Setting
        name="3. Start it"
        description={
          <>
            Run <code>subrosa-companion run</code>. It explains itself, and asks before it changes anything.
          </>
        }
      />
    </Section>
  );
}

function Browsers(): ReactElement {
  return (
    <Section title="Your browser">
      <Setting
        name="Allow local access"
        description="Your browser may ask whether this site can reach apps on this device, or your local network. Allow it: that is how this page talks to the Companion. If you blocked it, change that in the site’s permissions, beside the address bar."
      />
      <Setting
        name="Firefox needs one more step"
        description={
          <>
            Choose Enable Firefox Support in the Companion’s settings, or run <code>subrosa-companion firefox</code>.
            Then restart Firefox, and pair with a new code.
          </>
        }
      />
    </Section>
  );
}

export function CompanionSettings({ user }: { user: User }): ReactElement {
  return (
    <>
      <Section
        title="Paired computers"
        description="The Companion is a tray program that records calls in desktop apps, such as Zoom or Teams, which a browser cannot hear. Only you can control the ones that you pair."
      >
        <Loaded query={usePairings()} subject="your paired computers">
          {(pairings) =>
            pairings.length === 0 ? (
              <NoRows>No computer is paired.</NoRows>
            ) : (
              pairings.map((pairing) => <PairingRow key={pairing.id} pairing={pairing} />)
            )
          }
        </Loaded>
      </Section>
      <Section
        title="Pair this computer"
        description="Choose Start Pairing in the Companion’s menu, and type the code that it shows."
      >
        <PairForm userId={user.id} />
      </Section>
      <Installing />
      <Browsers />
    </>
  );
}
