import { Check, Keyboard, Link, Pencil, Redo2, Search, Undo2 } from 'lucide-react';
import { type ReactElement, useRef } from 'react';
import { flushSync } from 'react-dom';
import { Button } from '../../ui/Button.tsx';
import { useDialogSlot } from '../../ui/Dialog.tsx';
import { FindBar } from '../find/FindBar.tsx';
import { ReplaceRow } from '../find/ReplaceRow.tsx';
import { copyMomentLink } from '../moment-link.ts';
import { ShortcutsDialog } from '../ShortcutsDialog.tsx';
import { useKeys } from '../useKeys.ts';
import type { MeetingView } from '../useMeetingView.ts';
import styles from './Toolbar.module.css';

/** The transcript's commands, with their shortcuts. */
export function Toolbar({ view }: { view: MeetingView }): ReactElement {
  const {
    recording,
    segments,
    current,
    player,
    find,
    history,
    drafting,
    canEdit,
    isEditing,
    setEditing,
    fillerSwitch,
  } = view;
  const dialog = useDialogSlot();
  const findField = useRef<HTMLInputElement>(null);
  const copyLink = (): Promise<void> => copyMomentLink(player.time);
  const undo = (): void => history.step('undo');
  const redo = (): void => history.step('redo');

  function openFind(): void {
    if (!find.search) flushSync(() => find.change({}));
    findField.current?.focus();
    findField.current?.select();
  }

  function showShortcuts(): void {
    dialog.open(<ShortcutsDialog canPlay={!recording.is_text_only} canEdit={canEdit} onClose={dialog.close} />);
  }

  function goToNeighbour(by: 1 | -1): void {
    const from = current?.start ?? -1;
    const next = by > 0 ? segments.find(({ start }) => start > from) : segments.findLast(({ start }) => start < from);
    if (next) player.seek(next.start);
  }

  async function toggleEditing(): Promise<void> {
    if (await drafting.moveTo()) setEditing(!isEditing);
  }

  useKeys({
    '?': showShortcuts,
    c: copyLink,
    f: openFind,
    'Mod+f': openFind,
    n: () => goToNeighbour(1),
    p: () => goToNeighbour(-1),
    e: canEdit && (() => drafting.moveTo(current ?? segments[0])),
    'Mod+z': canEdit && undo,
    'Mod+Shift+z': canEdit && redo,
    'Mod+y': canEdit && redo,
  });

  return (
    <div className={styles.toolbar} data-covers-transcript>
      <div className={styles.row}>
        <h2>Transcript</h2>
        <p>{isEditing && 'Pick a passage'}</p>
        {canEdit && (isEditing || history.can('undo') || history.can('redo')) && (
          <>
            <Button variant="quiet" icon={Undo2} aria-label="Undo" disabled={!history.can('undo')} onClick={undo} />
            <Button variant="quiet" icon={Redo2} aria-label="Redo" disabled={!history.can('redo')} onClick={redo} />
          </>
        )}
        {fillerSwitch.hasFillers && !isEditing && (
          <Button
            variant="quiet"
            aria-pressed={fillerSwitch.isOn}
            title="Hide “um” and “uh” while you read"
            onClick={fillerSwitch.toggle}
          >
            Hide “um”
          </Button>
        )}
        <Button variant="quiet" icon={Search} aria-label={canEdit ? 'Find and replace' : 'Find'} onClick={openFind} />
        <Button variant="quiet" icon={Link} aria-label="Copy a link to this moment" onClick={copyLink} />
        <span className={styles.keys}>
          <Button variant="quiet" icon={Keyboard} aria-label="Keyboard shortcuts" onClick={showShortcuts} />
        </span>
        {canEdit && (
          <Button variant={isEditing ? 'secondary' : 'quiet'} icon={isEditing ? Check : Pencil} onClick={toggleEditing}>
            {isEditing ? 'Done' : 'Edit'}
          </Button>
        )}
      </div>
      {find.search && (
        <FindBar find={find} search={find.search} field={findField}>
          {canEdit && <ReplaceRow find={find} history={history} />}
        </FindBar>
      )}
      {dialog.element}
    </div>
  );
}
