import { createStore } from '../lib/store.ts';

const THEMES = ['system', 'light', 'dark'] as const;
export type Theme = (typeof THEMES)[number];

const STORAGE_KEY = 'theme';

export const theme = createStore<Theme>('system');

function apply(choice: Theme): void {
  theme.set(choice);
  document.documentElement.dataset.theme = choice;
}

export function applySavedTheme(): void {
  apply(THEMES.find((name) => name === localStorage.getItem(STORAGE_KEY)) ?? 'system');
}

export function chooseTheme(choice: Theme): void {
  apply(choice);
  localStorage.setItem(STORAGE_KEY, choice);
}
