import { Plus, X } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { Button } from '../ui/Button.tsx';
import { LANGUAGE_CHOICES, languageName } from '../wording/languages.ts';
import styles from './ModelSetup.module.css';

interface LanguagePickerProps {
  languages: string[];
  onChange(languages: string[]): void;
}

export function LanguagePicker({ languages, onChange }: LanguagePickerProps): ReactElement {
  // A closed list changes with each arrow key and letter, so its choice counts at once but can still be replaced.
  const [picked, setPicked] = useState('');
  const settled = languages.filter((code) => code !== picked);
  const others = LANGUAGE_CHOICES.filter(([code]) => !settled.includes(String(code)));

  function pick(code: string): void {
    setPicked(code);
    onChange(code ? [...settled, code] : settled);
  }

  return (
    <fieldset className={styles.languages}>
      <legend>Which languages do people meet in?</legend>
      {settled.map((code) => (
        <Button key={code} icon={X} onClick={() => onChange(languages.filter((other) => other !== code))}>
          <span className="visually-hidden">Remove </span>
          {languageName(code)}
        </Button>
      ))}
      <select aria-label="Add a language" value={picked} onChange={({ target }) => pick(target.value)}>
        <option value="">Add a language…</option>
        {others.map(([code, name]) => (
          <option key={code} value={code}>
            {name}
          </option>
        ))}
      </select>
      {picked && (
        <Button variant="quiet" icon={Plus} onClick={() => setPicked('')}>
          Another
        </Button>
      )}
    </fieldset>
  );
}
