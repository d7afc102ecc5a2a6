import { Search } from 'lucide-react';
import { type KeyboardEvent, type ReactElement, useId, useLayoutEffect, useRef, useState } from 'react';
import { useNavigate } from 'react-router';
import { MAX_QUERY_LENGTH } from '../../protocol/limits.ts';
import type { PaletteChoice } from './choices.tsx';
import styles from './Palette.module.css';
import { PaletteOption } from './PaletteOption.tsx';
import { useGroups } from './useGroups.ts';

const STEPS: Record<string, number> = { ArrowDown: 1, ArrowUp: -1 };

export function PaletteDialog({ onClose }: { onClose(): void }): ReactElement {
  const dialog = useRef<HTMLDialogElement>(null);
  const listId = useId();
  const navigate = useNavigate();
  const [text, setText] = useState('');
  const [activeId, setActiveId] = useState<string>();
  const { groups, status } = useGroups(text.trim());
  const choices = groups.flatMap((group) => group.choices);
  const position = Math.max(
    0,
    choices.findIndex(({ id }) => id === activeId),
  );

  useLayoutEffect(() => {
    const element = dialog.current;
    element?.showModal();
    // Closing it before it leaves the page gives the focus back.
    return () => element?.close();
  }, []);

  function choose({ to }: PaletteChoice): void {
    onClose();
    void navigate(to);
  }

  function onKeyDown(event: KeyboardEvent): void {
    // While a character is being composed, as in Japanese, these keys belong to the input method.
    if (event.nativeEvent.isComposing) return;
    const step = STEPS[event.key];
    const active = choices[position];
    if (step) setActiveId(choices.at((position + step) % choices.length)?.id);
    else if (event.key === 'Enter' && active) choose(active);
    else return;
    event.preventDefault();
  }

  return (
    <dialog
      ref={dialog}
      className={styles.palette}
      aria-label="Command palette"
      onClose={(event) => event.currentTarget.open || onClose()}
      onMouseUp={(event) => event.target === event.currentTarget && onClose()}
    >
      <div className={styles.box}>
        <Search aria-hidden />
        <input
          role="combobox"
          dir="auto"
          aria-label="Search or go to"
          aria-expanded
          aria-autocomplete="list"
          aria-controls={listId}
          aria-activedescendant={`${listId}-${position}`}
          placeholder="Search or go to…"
          autoComplete="off"
          spellCheck={false}
          maxLength={MAX_QUERY_LENGTH}
          value={text}
          onKeyDown={onKeyDown}
          onChange={(event) => {
            setText(event.target.value);
            setActiveId(undefined);
          }}
        />
      </div>
      <div id={listId} role="listbox" aria-label="Results" className={styles.list}>
        {groups
          .filter((group) => group.choices.length > 0)
          .map((group) => (
            <fieldset key={group.name} aria-label={group.name}>
              <p aria-hidden>{group.name}</p>
              {group.choices.map((choice) => (
                <PaletteOption
                  key={choice.id}
                  id={`${listId}-${choices.indexOf(choice)}`}
                  choice={choice}
                  isActive={choice === choices[position]}
                  onPoint={() => setActiveId(choice.id)}
                  onChoose={() => choose(choice)}
                />
              ))}
            </fieldset>
          ))}
      </div>
      <div className={styles.footer}>
        <span role="status">{status}</span>
        <span aria-hidden>↑↓ to move · Enter to open · Esc to close</span>
      </div>
    </dialog>
  );
}
