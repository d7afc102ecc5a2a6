import { useMutation } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import { change } from '../../api/resources.ts';
import { SelectField } from '../../ui/Field.tsx';
import { toastError } from '../../ui/Toast.tsx';
import { LANGUAGE_CHOICES } from '../../wording/languages.ts';
import styles from './LanguageSetting.module.css';

export function LanguageSetting({ language }: { language: string | null }): ReactElement {
  const save = useMutation({
    mutationFn: (code: string) => change('PUT /transcription/language', { body: { language: code || null } }),
    onError: toastError,
    // Arrow keys change it many times in a row, and the last change must arrive last.
    scope: { id: 'language' },
  });
  return (
    <div className={styles.language}>
      <SelectField
        label="Spoken language"
        hint="Set it if all meetings are in one language. Each user, and each meeting, can have another."
        choices={[['', 'Automatic'], ...LANGUAGE_CHOICES]}
        value={save.isIdle || save.isError ? (language ?? '') : save.variables}
        onChange={({ target }) => save.mutate(target.value)}
      />
    </div>
  );
}
