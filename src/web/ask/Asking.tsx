import { useMutation } from '@tanstack/react-query';
import { type ReactElement, type SubmitEvent, useEffect, useRef, useState } from 'react';
import type { Answer, Question } from '../../protocol/ask.ts';
import { MAX_EARLIER_ANSWER_LENGTH, MAX_EARLIER_QUESTIONS, MAX_QUESTION_LENGTH } from '../../protocol/limits.ts';
import { ask } from '../api/ask.ts';
import { useChatStatus } from '../api/notes.ts';
import lineStyles from '../notes/Lines.module.css';
import { TextLeaves } from '../notes/TextLeaves.tsx';
import { Button } from '../ui/Button.tsx';
import { Field } from '../ui/Field.tsx';
import { localTimeZone } from '../ui/format.ts';
import { ErrorNotice } from '../ui/Notice.tsx';
import { Skeleton } from '../ui/Skeleton.tsx';
import { AnswerView } from './AnswerView.tsx';
import styles from './Ask.module.css';

interface AskingProps {
  /** Left out to ask about all meetings. */
  recordingId?: string;
  example: string;
  seek?(seconds: number): void;
}

interface Exchange {
  number: number;
  question: string;
  answer: Answer;
}

/** `exchanges` has the newest first. */
function earlierOf(exchanges: Exchange[]): Question['earlier'] {
  return exchanges
    .slice(0, MAX_EARLIER_QUESTIONS)
    .toReversed()
    .map(({ question, answer }) => {
      const said = answer.statements.map(({ text }) => text).join(' ');
      return { question, answer: said.slice(0, MAX_EARLIER_ANSWER_LENGTH) };
    });
}

/** Questions and answers are kept only while this is on the screen. */
export function Asking({ recordingId, example, seek }: AskingProps): ReactElement {
  const chat = useChatStatus();
  const [draft, setDraft] = useState('');
  const [exchanges, setExchanges] = useState<Exchange[]>([]);
  const [written, setWritten] = useState('');
  const leaving = useRef<AbortController>(null);
  useEffect(() => () => leaving.current?.abort(), []);

  const asking = useMutation({
    mutationFn(question: string): Promise<Answer> {
      leaving.current = new AbortController();
      setWritten('');
      // The model is asked for only while the page says where the text goes.
      const use_model = Boolean(chat?.model);
      const body = { question, use_model, earlier: earlierOf(exchanges), time_zone: localTimeZone() };
      return ask(recordingId, body, setWritten, leaving.current.signal);
    },
    onSuccess(answer, question): void {
      setExchanges((earlier) => [{ number: earlier.length, question, answer }, ...earlier]);
      setDraft((typed) => (typed.trim() === question ? '' : typed));
    },
    gcTime: 0,
  });

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    if (draft.trim() && !asking.isPending) asking.mutate(draft.trim());
  }
  function stop(): void {
    leaving.current?.abort();
    asking.reset();
  }

  return (
    <div className={styles.asking}>
      <form className={styles.form} onSubmit={submit}>
        <Field
          label="Your question"
          placeholder={exchanges.length > 0 ? 'Follow up, or ask something new' : example}
          dir="auto"
          autoComplete="off"
          autoCapitalize="sentences"
          maxLength={MAX_QUESTION_LENGTH}
          value={draft}
          onChange={({ target }) => setDraft(target.value)}
        />
        <Button type="submit" variant="primary" busy={asking.isPending}>
          Ask
        </Button>
      </form>
      <TextLeaves what="Your questions and the passages that bear on them" />
      {chat?.model === null && exchanges.length === 0 && (
        <p className={lineStyles.aside}>
          No language model is set, so you get the passages that match best. Nothing leaves this server.
        </p>
      )}
      <ErrorNotice error={asking.error} />
      {asking.isPending && (
        <div className={styles.exchange}>
          <h2 dir="auto">{asking.variables}</h2>
          {written ? <p dir="auto">{written}</p> : <Skeleton label="Looking for the answer" />}
          <Button variant="quiet" onClick={stop}>
            Stop
          </Button>
        </div>
      )}
      <div aria-live="polite">
        {exchanges.map(({ number, question, answer }) => (
          <article key={number} className={styles.exchange}>
            <h2 dir="auto">{question}</h2>
            <AnswerView answer={answer} seek={seek} />
          </article>
        ))}
      </div>
      {exchanges.length > 0 && !asking.isPending && (
        <Button variant="quiet" onClick={() => setExchanges([])}>
          Start afresh
        </Button>
      )}
    </div>
  );
}
