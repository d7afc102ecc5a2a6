import { BookPlus } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { MAX_QUERY_LENGTH, MAX_TERM_LENGTH } from '../../../protocol/limits.ts';
import { saveTerm } from '../../api/corrections.ts';
import { Button } from '../../ui/Button.tsx';
import { formatCount } from '../../ui/format.ts';
import { toast, toastError } from '../../ui/Toast.tsx';
import { replace } from '../editing/edits.ts';
import type { History } from '../editing/useHistory.ts';
import styles from './FindBar.module.css';
import type { Find } from './useFind.ts';

interface Replaced {
  count: number;
  heard: string;
  term: string;
}

function GlossaryOffer({ replaced, onAdded }: { replaced: Replaced; onAdded(): void }): ReactElement {
  const { count, heard, term } = replaced;

  async function add(): Promise<void> {
    await saveTerm({ term, misheard: [heard] });
    toast(`New transcripts will say “${term}” for “${heard}”.`);
    onAdded();
  }

  return (
    <div className={styles.offer}>
      <p role="status">Replaced {formatCount(count, 'time')}.</p>
      {[heard, term].every((text) => text.trim() && text.length <= MAX_TERM_LENGTH) && (
        <Button
          variant="quiet"
          icon={BookPlus}
          title="Mend it in new transcripts too"
          onClick={() => add().catch(toastError)}
        >
          Add to glossary
        </Button>
      )}
    </div>
  );
}

export function ReplaceRow({ find, history }: { find: Find; history: History }): ReactElement {
  const { search, pattern, matches, match } = find;
  const [term, setTerm] = useState('');
  const [replaced, setReplaced] = useState<Replaced>();

  async function replaceMatches(which: 'one' | 'all'): Promise<void> {
    if (!search || !pattern || !match || history.isBusy) return;
    const edits =
      which === 'one'
        ? [replace(match.segment, pattern, term, match.at)]
        : [...new Set(matches.map(({ segment }) => segment))].map((segment) => replace(segment, pattern, term));
    await history.correct({ edits });
    setReplaced({ count: which === 'one' ? 1 : matches.length, heard: search.text, term });
    // Past the new words, which may hold a match themselves.
    if (which === 'one') find.goTo({ ...match, at: match.at + term.length });
  }

  return (
    <>
      <div className={styles.row}>
        <div className={styles.field}>
          <input
            aria-label="Replace with"
            placeholder="Replace with"
            dir="auto"
            value={term}
            maxLength={MAX_QUERY_LENGTH}
            onChange={({ target }) => setTerm(target.value)}
            onKeyDown={({ key, nativeEvent }) =>
              key === 'Enter' && !nativeEvent.isComposing && replaceMatches('one').catch(toastError)
            }
          />
        </div>
        <div className={styles.buttons}>
          <Button disabled={!match} onClick={() => replaceMatches('one').catch(toastError)}>
            Replace
          </Button>
          <Button disabled={!match} onClick={() => replaceMatches('all').catch(toastError)}>
            Replace all
          </Button>
        </div>
      </div>
      {replaced && replaced.heard === search?.text && (
        <GlossaryOffer replaced={replaced} onAdded={() => setReplaced(undefined)} />
      )}
    </>
  );
}
