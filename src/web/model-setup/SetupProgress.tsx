import { useMutation } from '@tanstack/react-query';
import { Fragment, type ReactElement } from 'react';
import { STEP_NAMES } from '../../protocol/model-names.ts';
import type { ModelSetup, SetupStep } from '../../protocol/models.ts';
import { isSettingUp } from '../api/models.ts';
import { change } from '../api/resources.ts';
import { Button } from '../ui/Button.tsx';
import { formatPercent, joinFacts } from '../ui/format.ts';
import { ProgressBar } from '../ui/ProgressBar.tsx';
import { Setting } from '../ui/Section.tsx';
import { toastError } from '../ui/Toast.tsx';
import styles from './ModelSetup.module.css';
import { KIND_NAMES } from './SetupPlan.tsx';

function describe({ state, step, fraction }: SetupStep, standIn: SetupStep | undefined): string {
  if (state === 'waiting') return 'Comes next.';
  if (state === 'running') return joinFacts(STEP_NAMES[step], fraction > 0 && formatPercent(fraction));
  if (state === 'done') return 'New meetings use it.';
  const outcome = standIn ? `, so ${standIn.name} is tried instead.` : '.';
  if (step === 'downloading') return `It could not be downloaded${outcome}`;
  return `It ${step === 'testing' ? 'failed its test' : 'could not be installed'}${outcome}`;
}

function summarise(setup: ModelSetup, missed: SetupStep[]): string {
  if (isSettingUp(setup)) return 'You can leave this page: the server carries on.';
  if (missed.length === 0) return 'All set.';
  const cause = missed.every(({ step }) => step === 'downloading') ? 'The server may be offline. ' : '';
  return `${cause}Everything goes on working with the models that it has. You can try again now, or later in Settings → Models.`;
}

export function SetupProgress({ setup, onDone }: { setup: ModelSetup; onDone(): void }): ReactElement {
  const { steps, languages } = setup;
  const retry = useMutation({
    mutationFn: () => change('POST /model-setup', { body: { languages } }),
    onError: toastError,
  });
  const standInFor = (step: SetupStep): SetupStep | undefined =>
    steps.slice(steps.indexOf(step) + 1).find(({ kind }) => kind === step.kind);
  const missed = steps.filter((step) => step.state === 'failed' && !standInFor(step));
  const isRunning = isSettingUp(setup);
  return (
    <>
      {steps.map((step) => (
        <Fragment key={step.model_id}>
          <Setting
            name={`${KIND_NAMES[step.kind]}: ${step.name}`}
            badge={step.state === 'done' && 'In use'}
            description={describe(step, standInFor(step))}
          />
          {step.state === 'running' && (
            <div className={styles.step}>
              <ProgressBar label={step.name} fraction={step.fraction || null} />
            </div>
          )}
          {step.error && (
            <details className={styles.step}>
              <summary>Details</summary>
              {step.error}
            </details>
          )}
        </Fragment>
      ))}
      <div className={styles.footer}>
        <p aria-live="polite">{summarise(setup, missed)}</p>
        {!isRunning && missed.length > 0 && (
          <Button busy={retry.isPending} onClick={() => retry.mutate()}>
            Try again
          </Button>
        )}
        {isRunning ? (
          <Button onClick={() => change('DELETE /model-task').catch(toastError)}>Cancel</Button>
        ) : (
          <Button onClick={onDone}>Done</Button>
        )}
      </div>
    </>
  );
}
