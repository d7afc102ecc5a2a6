import { useMutation } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import { useLanguageSettings } from '../api/models.ts';
import { change } from '../api/resources.ts';
import { SelectField } from '../ui/Field.tsx';
import { Loaded } from '../ui/Section.tsx';
import { toastError } from '../ui/Toast.tsx';
import { LANGUAGE_CHOICES, languageName } from '../wording/languages.ts';
import styles from './models/LanguageSetting.module.css';

export function OwnLanguageSetting(): ReactElement {
  const settings = useLanguageSettings();
  const save = useMutation({
    mutationFn: (code: string) => change('PUT /users/me/language', { body: { language: code || null } }),
    onError: toastError,
    // Arrow keys change it many times in a row, and the last change must arrive last.
    scope: { id: 'own-language' },
  });
  return (
    <Loaded query={settings} subject="your language">
      {({ language, server_language, is_english_only }) => (
        <div className={styles.language}>
          <SelectField
            label="Language of your meetings"
            hint={
              is_english_only
                ? 'It takes effect once an admin has installed a model that knows more than English.'
                : 'For new recordings and imports. A single meeting can have another.'
            }
            choices={[
              ['', server_language ? `${languageName(server_language)}, as the server has it` : 'Automatic'],
              ...LANGUAGE_CHOICES,
            ]}
            value={save.isIdle || save.isError ? (language ?? '') : save.variables}
            onChange={({ target }) => save.mutate(target.value)}
          />
        </div>
      )}
    </Loaded>
  );
}
