import type { ReactElement } from 'react';
import type { SigningKeys } from '../../../protocol/security.ts';
import { useResource } from '../../api/resources.ts';
import { formatCount, formatMoment, joinFacts } from '../../ui/format.ts';
import { Loaded, Section, Setting } from '../../ui/Section.tsx';

function Rotation({ source }: Pick<SigningKeys, 'source'>): ReactElement {
  if (source === 'SECRET_KEY') {
    return (
      <Section title="Changing keys">
        <Setting
          name="Rotation is off"
          description={
            <>
              <code>SECRET_KEY</code> gives this server one fixed key. Restart without it to use keys that rotate;
              everyone will have to sign in again.
            </>
          }
        />
      </Section>
    );
  }
  return (
    <Section title="Changing keys" description="Keys change only from a shell on the server. It needs no restart.">
      <Setting name="Rotate" description="Signs new tokens with a fresh key. Nobody is signed out.">
        <code>subrosa keys rotate</code>
      </Setting>
      <Setting name="Prune" description="Removes the retired keys that no live token needs.">
        <code>subrosa keys prune</code>
      </Setting>
    </Section>
  );
}

export function KeySettings(): ReactElement {
  const keys = useResource('GET /system/keys');
  return (
    <>
      <Section title="Signing keys" description="Every session and API token is signed with one of these.">
        <Loaded query={keys} subject="the signing keys">
          {({ items }) =>
            items.map(({ kid, is_active, created_at, live_tokens }) => (
              <Setting
                key={kid}
                name={kid}
                badge={is_active ? 'Active' : 'Retired'}
                description={joinFacts(
                  created_at && `Made ${formatMoment(created_at)}`,
                  formatCount(live_tokens, 'live token'),
                )}
              />
            ))
          }
        </Loaded>
      </Section>
      {keys.data && <Rotation source={keys.data.source} />}
    </>
  );
}
