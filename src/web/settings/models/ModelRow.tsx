import { useMutation } from '@tanstack/react-query';
import { Download } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { STEP_NAMES } from '../../../protocol/model-names.ts';
import type { Model, ModelList, ModelTask } from '../../../protocol/models.ts';
import { isInstalling } from '../../api/models.ts';
import { change } from '../../api/resources.ts';
import { Button } from '../../ui/Button.tsx';
import { ConfirmDialog } from '../../ui/ConfirmDialog.tsx';
import { formatBytes, formatPercent, joinFacts } from '../../ui/format.ts';
import { Notice } from '../../ui/Notice.tsx';
import { ProgressBar } from '../../ui/ProgressBar.tsx';
import { Setting } from '../../ui/Section.tsx';
import { toastError } from '../../ui/Toast.tsx';
import styles from './ModelRow.module.css';

const STEP_UP: Record<Model['state'], string> = {
  'built-in': 'Use',
  installed: 'Use',
  available: 'Install and use',
  'partly-downloaded': 'Resume',
};

function whereItIs({ state, download_bytes }: Model): string {
  if (state === 'built-in') return 'Built in.';
  if (state === 'installed') return 'Installed.';
  return `A download of ${formatBytes(download_bytes ?? 0).replace(' ', '\u00a0')}.`;
}

function clearTask(): void {
  change('DELETE /model-task').catch(toastError);
}

function TaskState({ task: { step, fraction, error } }: { task: ModelTask }): ReactElement {
  if (error) {
    return (
      <Notice tone="danger" actions={<Button onClick={clearTask}>Dismiss</Button>}>
        {error}
      </Notice>
    );
  }
  return (
    <>
      <ProgressBar label={STEP_NAMES[step]} fraction={fraction || null} />
      <p className={styles.step}>{joinFacts(STEP_NAMES[step], fraction > 0 && formatPercent(fraction))}</p>
    </>
  );
}

function Actions({ model, isBlocked }: { model: Model; isBlocked: boolean }): ReactElement {
  const { id, kind, name, state, is_active } = model;
  const [isRemoving, setRemoving] = useState(false);
  const install = useMutation({
    mutationFn: () => change('POST /models/{id}/install', { params: { id } }),
    onError: toastError,
  });
  return (
    <>
      {(state === 'installed' || state === 'partly-downloaded') && (
        <Button variant="quiet" disabled={isBlocked} onClick={() => setRemoving(true)}>
          Remove<span className="visually-hidden"> {name}</span>
        </Button>
      )}
      {!is_active && (
        <Button
          icon={state === 'available' ? Download : undefined}
          disabled={isBlocked}
          busy={install.isPending}
          onClick={() => install.mutate()}
        >
          {STEP_UP[state]}
          <span className="visually-hidden"> {name}</span>
        </Button>
      )}
      {isRemoving && (
        <ConfirmDialog
          title={`Remove ${name}?`}
          confirmLabel="Remove"
          action={() => change('DELETE /models/{id}', { params: { id } })}
          onClose={() => setRemoving(false)}
        >
          Its files are deleted from the server.{' '}
          {kind === 'text'
            ? is_active && 'Search and Ask then go by words alone.'
            : 'Transcripts that it made stay as they are.'}
        </ConfirmDialog>
      )}
    </>
  );
}

interface ModelRowProps {
  model: Model;
  list: ModelList;
  /** An outside service does its work for now. */
  isStandingBy?: boolean;
}

export function ModelRow({ model, list, isStandingBy }: ModelRowProps): ReactElement {
  const { id, name, description, is_active } = model;
  const task = list.task?.model_id === id ? list.task : null;
  const isRunning = task?.error === null;
  const use = isStandingBy ? 'Standing by' : 'In use';
  return (
    <>
      <Setting name={name} badge={is_active && use} description={`${description} ${whereItIs(model)}`}>
        {isRunning && <Button onClick={clearTask}>Cancel</Button>}
        {!isRunning && (!is_active || model.kind === 'text') && (
          <Actions model={model} isBlocked={isInstalling(list)} />
        )}
      </Setting>
      {task && (
        <div className={styles.task}>
          <TaskState task={task} />
        </div>
      )}
    </>
  );
}
