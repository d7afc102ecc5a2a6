import { useMutation } from '@tanstack/react-query';
import type { ReactElement, ReactNode, SubmitEvent } from 'react';
import { Button } from '../ui/Button.tsx';
import { ErrorNotice } from '../ui/Notice.tsx';
import styles from './Form.module.css';

export type FieldReader = (name: string) => string;

interface FormProps {
  submitLabel: string;
  action(field: FieldReader): Promise<void>;
  onCancel?(): void;
  children: ReactNode;
}

export function Form({ submitLabel, action, onCancel, children }: FormProps): ReactElement {
  // With no time in the cache, what was typed goes when the form does.
  const submit = useMutation({ mutationFn: action, gcTime: 0 });

  function onSubmit(event: SubmitEvent<HTMLFormElement>): void {
    event.preventDefault();
    const data = new FormData(event.currentTarget);
    submit.mutate((name) => String(data.get(name)));
  }

  return (
    <form className={styles.form} method="post" onSubmit={onSubmit}>
      {children}
      <ErrorNotice error={submit.error} />
      <div className={styles.buttons}>
        {onCancel && <Button onClick={onCancel}>Cancel</Button>}
        <Button type="submit" variant="primary" busy={submit.isPending}>
          {submitLabel}
        </Button>
      </div>
    </form>
  );
}
