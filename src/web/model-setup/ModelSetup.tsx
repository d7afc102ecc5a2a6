import type { ReactElement } from 'react';
import { useModelSetup } from '../api/models.ts';
import { change } from '../api/resources.ts';
import { useIsAdmin } from '../api/session.ts';
import { Loaded, Section } from '../ui/Section.tsx';
import { toastError } from '../ui/Toast.tsx';
import styles from './ModelSetup.module.css';
import { SetupPlan } from './SetupPlan.tsx';
import { SetupProgress } from './SetupProgress.tsx';

const DESCRIPTION = 'Larger models make far fewer mistakes than the built-in ones, and know more than English.';

function dismiss(): void {
  change('DELETE /model-setup').catch(toastError);
}

/** In Settings, where it always is. */
export function ModelSetup(): ReactElement {
  return (
    <Section title="The best models for this server" description={DESCRIPTION}>
      <Loaded query={useModelSetup()} subject="the set-up">
        {(setup) =>
          setup.steps.length > 0 ? (
            <SetupProgress setup={setup} onDone={dismiss} />
          ) : (
            <SetupPlan stored={setup.languages} />
          )
        }
      </Loaded>
    </Section>
  );
}

function Offer(): ReactElement | null {
  const setup = useModelSetup().data;
  if (!setup?.is_offered) return null;
  return (
    <div className={styles.offer}>
      <Section title="Get better transcripts" description={DESCRIPTION}>
        {setup.steps.length > 0 ? (
          <SetupProgress setup={setup} onDone={dismiss} />
        ) : (
          <SetupPlan stored={setup.languages} onDecline={dismiss} />
        )}
      </Section>
    </div>
  );
}

/** The last step of set-up. Admins see it on the first screen until one of them has answered. */
export function ModelSetupOffer(): ReactElement | null {
  return useIsAdmin() ? <Offer /> : null;
}
