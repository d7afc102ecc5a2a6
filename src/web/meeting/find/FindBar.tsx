import { CaseSensitive, ChevronDown, ChevronUp, WholeWord, X } from 'lucide-react';
import type { KeyboardEvent, ReactElement, ReactNode, RefObject } from 'react';
import { MAX_QUERY_LENGTH } from '../../../protocol/limits.ts';
import { Button } from '../../ui/Button.tsx';
import styles from './FindBar.module.css';
import type { Find, Search } from './useFind.ts';

interface FindBarProps {
  find: Find;
  search: Search;
  field: RefObject<HTMLInputElement | null>;
  children: ReactNode;
}

export function FindBar({ find, search, field, children }: FindBarProps): ReactElement {
  const { matches, match, pattern, change, move } = find;
  const { text, matchesCase, isWholeWords } = search;

  function onEnter(event: KeyboardEvent): void {
    if (event.key === 'Enter' && !event.nativeEvent.isComposing) move(event.shiftKey ? -1 : 1);
  }

  return (
    <search
      className={styles.bar}
      aria-label="In this transcript"
      onKeyDown={({ key }) => key === 'Escape' && find.close()}
    >
      <div className={styles.row}>
        <div className={styles.field}>
          <input
            ref={field}
            aria-label="Find"
            placeholder="Find"
            dir="auto"
            value={text}
            maxLength={MAX_QUERY_LENGTH}
            onChange={({ target }) => change({ text: target.value })}
            onKeyDown={onEnter}
          />
          <span role="status">
            {match ? `${matches.indexOf(match) + 1} of ${matches.length}` : pattern && 'No matches'}
          </span>
        </div>
        <div className={styles.buttons}>
          <Button
            variant="quiet"
            icon={CaseSensitive}
            aria-label="Match case"
            aria-pressed={matchesCase}
            onClick={() => change({ matchesCase: !matchesCase })}
          />
          <Button
            variant="quiet"
            icon={WholeWord}
            aria-label="Whole words"
            aria-pressed={isWholeWords}
            onClick={() => change({ isWholeWords: !isWholeWords })}
          />
          <Button
            variant="quiet"
            icon={ChevronUp}
            aria-label="Previous match"
            disabled={!match}
            onClick={() => move(-1)}
          />
          <Button
            variant="quiet"
            icon={ChevronDown}
            aria-label="Next match"
            disabled={!match}
            onClick={() => move(1)}
          />
          <Button variant="quiet" icon={X} aria-label="Close find" onClick={find.close} />
        </div>
      </div>
      {children}
    </search>
  );
}
