import { type LucideIcon, Monitor, Moon, Sun } from 'lucide-react';
import type { ReactElement } from 'react';
import { useStore } from '../lib/store.ts';
import styles from './ThemePicker.module.css';
import { chooseTheme, type Theme, theme } from './theme.ts';

const CHOICES: { value: Theme; label: string; icon: LucideIcon }[] = [
  { value: 'system', label: 'System', icon: Monitor },
  { value: 'light', label: 'Light', icon: Sun },
  { value: 'dark', label: 'Dark', icon: Moon },
];

export function ThemePicker(): ReactElement {
  const current = useStore(theme);
  return (
    <div className={styles.picker} role="radiogroup" aria-label="Theme">
      {CHOICES.map(({ value, label, icon: Icon }) => (
        <label key={value}>
          <input
            type="radio"
            name="theme"
            className="visually-hidden"
            checked={value === current}
            onChange={() => chooseTheme(value)}
          />
          <Icon aria-hidden />
          {label}
        </label>
      ))}
    </div>
  );
}
