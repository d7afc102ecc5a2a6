import { type ReactElement, useEffect, useRef } from 'react';
import type { PaletteChoice } from './choices.tsx';
import styles from './Palette.module.css';

interface PaletteOptionProps {
  id: string;
  choice: PaletteChoice;
  isActive: boolean;
  onPoint(): void;
  onChoose(): void;
}

export function PaletteOption({ id, choice, isActive, onPoint, onChoose }: PaletteOptionProps): ReactElement {
  const { icon: Icon, label, detail } = choice;
  const ref = useRef<HTMLButtonElement>(null);
  useEffect(() => {
    if (isActive) ref.current?.scrollIntoView({ block: 'nearest' });
  }, [isActive]);
  return (
    <button
      ref={ref}
      id={id}
      type="button"
      role="option"
      tabIndex={-1}
      className={styles.option}
      aria-selected={isActive}
      onPointerMove={onPoint}
      onClick={onChoose}
    >
      <Icon aria-hidden />
      <bdi className="one-line">{label}</bdi>
      {detail && <small className="one-line">{detail}</small>}
    </button>
  );
}
