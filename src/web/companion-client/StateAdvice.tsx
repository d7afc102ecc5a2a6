import type { ReactElement } from 'react';
import { LinkButton } from '../ui/Button.tsx';
import { Notice } from '../ui/Notice.tsx';
import type { Connection } from './connection.ts';
import { STATE_ADVICE, stateOf } from './state.ts';

/** What stands in the way of recording with this computer's Companion, if anything does. */
export function StateAdvice({ connection }: { connection: Connection }): ReactElement | null {
  const state = stateOf(connection.pairing, connection);
  const advice = STATE_ADVICE[state];
  if (!advice) return null;
  return (
    <Notice tone="warning" actions={state === 'pair_again' && <LinkButton to="/settings/companion">Pair</LinkButton>}>
      {advice}
    </Notice>
  );
}
