import { useMutation } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import { LANGUAGES } from '../../../protocol/model-names.ts';
import { change } from '../../api/resources.ts';
import { type Choice, SelectField } from '../../ui/Field.tsx';
import { toastError } from '../../ui/Toast.tsx';
import styles from './LanguageSetting.module.css';

const names = new Intl.DisplayNames('en', { type: 'language' });
const CHOICES: Choice[] = [
  ['', 'Automatic'],
  ...LANGUAGES.map((code): Choice => [code, names.of(code) ?? code]).sort(([, a], [, b]) => a.localeCompare(b)),
];

export function LanguageSetting({ language }: { language: string | null }): ReactElement {
  const save = useMutation({
    mutationFn: (code: string) => change('PUT', '/transcription/language', { language: code || null }),
    onError: toastError,
    // Arrow keys change it many times in a row, and the last change must arrive last.
    scope: { id: 'language' },
  });
  return (
    <div className={styles.language}>
      <SelectField
        label="Spoken language"
        hint="Automatic can misjudge a short remark. Fix it if all meetings are in one language."
        choices={CHOICES}
        value={save.isIdle || save.isError ? (language ?? '') : save.variables}
        onChange={({ target }) => save.mutate(target.value)}
      />
    </div>
  );
}
