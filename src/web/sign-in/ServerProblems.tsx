import type { ReactElement } from 'react';
import { Button } from '../ui/Button.tsx';
import { AccessCard } from './AccessCard.tsx';

function CheckAgain(): ReactElement {
  return <Button onClick={() => location.reload()}>Check again</Button>;
}

export function WrongAddress({ expected }: { expected: string }): ReactElement {
  return (
    <AccessCard
      title="Subrosa expects another address"
      lead="To keep other sites out, the server accepts sign-ins and changes from one address only."
    >
      <p>
        Open <a href={expected + location.pathname + location.search + location.hash}>{expected}</a> instead.
      </p>
      <p>
        Or, if this page’s address is the right one, restart the server with <code>WEB_APP_URL={location.origin}</code>
      </p>
      <CheckAgain />
    </AccessCard>
  );
}

export function SetupUnavailable(): ReactElement {
  return (
    <AccessCard
      title="Setup is locked"
      lead="This server has no owner yet. So that no passer-by can claim it, setup needs a secret that only you know."
    >
      <p>
        Restart the server with <code>FIRST_RUN_PASSWORD</code> set to a secret of your choice, in the environment or in
        a <code>.env</code> file. You will type it here once.
      </p>
      <CheckAgain />
    </AccessCard>
  );
}
