import { useMutation } from '@tanstack/react-query';
import { Download } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { ModelPlan, PlannedModel } from '../../protocol/models.ts';
import { useModelPlan } from '../api/models.ts';
import { change } from '../api/resources.ts';
import { Button } from '../ui/Button.tsx';
import { formatBytes, formatDuration } from '../ui/format.ts';
import { Loaded, NoRows, Setting } from '../ui/Section.tsx';
import { toastError } from '../ui/Toast.tsx';
import { browserLanguages } from '../wording/languages.ts';
import { LanguagePicker } from './LanguagePicker.tsx';
import styles from './ModelSetup.module.css';

export const KIND_NAMES: Record<PlannedModel['kind'], string> = { recogniser: 'Words', voice: 'Speakers' };

function sizeOf(bytes: number): string {
  return formatBytes(bytes).replace(' ', '\u00a0');
}

function describe({ download_bytes, speed, is_speed_estimated }: PlannedModel): string {
  const size = download_bytes > 0 ? `A download of ${sizeOf(download_bytes)}.` : 'Installed.';
  if (speed === null) return `${size} Tells people apart better, even when they talk at once.`;
  const caveat = is_speed_estimated ? ', by an estimate' : '';
  return `${size} An hour of meeting should take about ${formatDuration(3600 / speed)} on this server${caveat}.`;
}

function Models({ plan: { words, fallback, voices } }: { plan: ModelPlan }): ReactElement {
  const size = fallback?.download_bytes ? ` (${sizeOf(fallback.download_bytes)})` : '';
  const otherwise =
    fallback && !words.is_active ? ` If it cannot be used, ${fallback.name}${size} takes its place.` : '';
  return (
    <>
      {[words, voices].map((model) => (
        <Setting
          key={model.kind}
          name={`${KIND_NAMES[model.kind]}: ${model.name}`}
          badge={model.is_active && 'In use'}
          description={describe(model) + (model === words ? otherwise : '')}
        />
      ))}
    </>
  );
}

interface SetupPlanProps {
  /** What an admin has said before. */
  stored: string[];
  onDecline?(): void;
}

/** Asks for the languages, and shows what one click would fetch for them. */
export function SetupPlan({ stored, onDecline }: SetupPlanProps): ReactElement {
  const [languages, setLanguages] = useState(stored.length > 0 ? stored : browserLanguages);
  const plan = useModelPlan(languages);
  const start = useMutation({
    mutationFn: () => change('POST /model-setup', { body: { languages } }),
    onError: toastError,
  });
  const models = plan.data && languages.length > 0 ? [plan.data.words, plan.data.voices] : [];
  const bytes = models.reduce((sum, { download_bytes }) => sum + download_bytes, 0);
  const isInUse = models.length > 0 && models.every(({ is_active }) => is_active);
  const useLabel = isInUse ? 'Save languages' : 'Use these models';
  return (
    <>
      <LanguagePicker languages={languages} onChange={setLanguages} />
      {languages.length === 0 ? (
        <NoRows>Add a language to see the models for it.</NoRows>
      ) : (
        <Loaded query={plan} subject="the models for these languages">
          {(data) => <Models plan={data} />}
        </Loaded>
      )}
      <div className={styles.footer}>
        <p>They run on this server. You can record and import while they download.</p>
        {onDecline && (
          <Button variant="quiet" onClick={onDecline}>
            Not now
          </Button>
        )}
        <Button
          variant="primary"
          icon={bytes > 0 ? Download : undefined}
          disabled={models.length === 0}
          busy={start.isPending || plan.isPlaceholderData}
          onClick={() => start.mutate()}
        >
          {bytes > 0 ? `Download ${sizeOf(bytes)}` : useLabel}
        </Button>
      </div>
    </>
  );
}
