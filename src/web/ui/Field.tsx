import { ChevronDown, Eye, EyeOff } from 'lucide-react';
import { type ComponentProps, type ReactElement, type ReactNode, useId, useState } from 'react';
import { Button } from './Button.tsx';
import styles from './Field.module.css';

interface Labels {
  label: string;
  hint?: ReactNode;
}

interface LabelledProps extends Labels {
  children(ids: { id: string; 'aria-describedby': string | undefined }): ReactNode;
}

function Labelled({ label, hint, children }: LabelledProps): ReactElement {
  const id = useId();
  const hintId = hint ? `${id}-hint` : undefined;
  return (
    <div className={styles.field}>
      <label htmlFor={id}>{label}</label>
      <div className={styles.control}>{children({ id, 'aria-describedby': hintId })}</div>
      {hint && <p id={hintId}>{hint}</p>}
    </div>
  );
}

export function Field({ label, hint, type, ...input }: Labels & ComponentProps<'input'>): ReactElement {
  const [isRevealed, setRevealed] = useState(false);
  return (
    <Labelled label={label} hint={hint}>
      {(ids) => (
        <>
          <input
            {...ids}
            type={isRevealed ? 'text' : type}
            required
            autoCapitalize="none"
            autoCorrect="off"
            spellCheck={false}
            {...input}
          />
          {type === 'password' && (
            <Button variant="quiet" icon={isRevealed ? EyeOff : Eye} onClick={() => setRevealed(!isRevealed)}>
              <span className="visually-hidden">{`${isRevealed ? 'Hide' : 'Show'} ${label.toLowerCase()}`}</span>
            </Button>
          )}
        </>
      )}
    </Labelled>
  );
}

export function TextAreaField({ label, hint, ...area }: Labels & ComponentProps<'textarea'>): ReactElement {
  return (
    <Labelled label={label} hint={hint}>
      {(ids) => <textarea {...ids} dir="auto" required {...area} />}
    </Labelled>
  );
}

export type Choice = [value: string | number, text: string];

interface SelectFieldProps extends Labels, ComponentProps<'select'> {
  choices: Choice[];
}

export function SelectField({ label, hint, choices, ...select }: SelectFieldProps): ReactElement {
  return (
    <Labelled label={label} hint={hint}>
      {(ids) => (
        <>
          <select {...ids} {...select}>
            {choices.map(([value, text]) => (
              <option key={value} value={value}>
                {text}
              </option>
            ))}
          </select>
          <ChevronDown aria-hidden />
        </>
      )}
    </Labelled>
  );
}
