// What an import has to tell or ask, beyond the meetings that it made.
import type { Recording } from '../../protocol/recordings.ts';
import { session } from '../api/session.ts';
import { createStore } from '../lib/store.ts';

/** A file that was held back, since only its user can say what is to become of it. */
export interface ImportQuestion {
  id: string;
  file: File;
  kind: 'duplicate' | 'counterpart' | 'edits';
  meeting: Recording;
  answers: { label: string; act(): void }[];
}

export interface PassedOver {
  name: string;
  reason: 'clutter' | 'copy' | 'unreadable';
}

export const questions = createStore<ImportQuestion[]>([]);
export const passedOver = createStore<PassedOver[]>([]);

export function askUser(question: Omit<ImportQuestion, 'id'>): void {
  const isSame = ({ file, meeting }: ImportQuestion): boolean =>
    file.name === question.file.name && meeting.id === question.meeting.id;
  questions.set([...questions.get().filter((earlier) => !isSame(earlier)), { ...question, id: crypto.randomUUID() }]);
}

export function dismissQuestion(id: string): void {
  questions.set(questions.get().filter((question) => question.id !== id));
}

export function passOver(reason: PassedOver['reason'], names: string[]): void {
  if (names.length > 0) passedOver.set([...passedOver.get(), ...names.map((name) => ({ name, reason }))]);
}

session.subscribe(() => {
  if (session.get().state !== 'leaving') return;
  questions.set([]);
  passedOver.set([]);
});
