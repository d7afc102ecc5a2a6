import type { ReactElement } from 'react';
import type { Answer, Source } from '../../protocol/ask.ts';
import lineStyles from '../notes/Lines.module.css';
import { Moment } from '../notes/Moment.tsx';
import { formatDate, joinFacts } from '../ui/format.ts';
import styles from './Ask.module.css';

interface AnswerProps {
  answer: Answer;
  /** Given on a meeting's own page. */
  seek?(seconds: number): void;
}

const keyOf = ({ recording_id, start, text }: Source): string => `${recording_id} ${start} ${text}`;

function Passages({ answer, seek }: AnswerProps): ReactElement {
  return (
    <ul>
      {answer.sources.map((source) => (
        <li key={keyOf(source)} className={styles.passage}>
          <p>
            <bdi>{joinFacts(source.speaker, !seek && source.title, !seek && formatDate(source.held_at))}</bdi>{' '}
            <Moment recordingId={source.recording_id} start={source.start} seek={seek} />
          </p>
          <p dir="auto">{source.text}</p>
        </li>
      ))}
    </ul>
  );
}

export function AnswerView({ answer, seek }: AnswerProps): ReactElement {
  const { model, statements, sources } = answer;
  const nothing = seek ? 'This meeting does not seem to answer that.' : 'Your meetings do not seem to answer that.';
  if (sources.length === 0) {
    const advice = model ? `${model} found nothing that it could cite.` : 'Try the words that were used.';
    return (
      <p>
        {nothing} {advice}
      </p>
    );
  }
  if (answer.is_doubtful) {
    return (
      <>
        <p>{nothing}</p>
        <details>
          <summary>Show the passages that come closest</summary>
          <Passages answer={answer} seek={seek} />
        </details>
      </>
    );
  }
  if (!model) {
    return (
      <div>
        <p className={lineStyles.aside}>The best matching passages. No language model was asked.</p>
        <Passages answer={answer} seek={seek} />
      </div>
    );
  }
  return (
    <>
      {statements.map((statement) => (
        <p key={statement.text}>
          <bdi>{statement.text}</bdi>{' '}
          <span className={styles.moments}>
            {sources
              .filter((_, place) => statement.sources.includes(place))
              .map((source) => (
                <Moment key={keyOf(source)} recordingId={source.recording_id} start={source.start} seek={seek} />
              ))}
          </span>
        </p>
      ))}
      <details open={!seek}>
        <summary>Written by {model}. Check what was said</summary>
        <Passages answer={answer} seek={seek} />
      </details>
    </>
  );
}
