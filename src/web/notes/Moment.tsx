import type { ReactElement } from 'react';
import { Link } from 'react-router';
import { formatClock } from '../../formats/clock.ts';
import styles from './Lines.module.css';

interface MomentProps {
  recordingId: string;
  start: number;
  /** Given on the meeting's own page. */
  seek?(seconds: number): void;
}

export function Moment({ recordingId, start, seek }: MomentProps): ReactElement {
  const clock = formatClock(start);
  const shared = { className: styles.moment, 'aria-label': `Said at ${clock}`, children: clock };
  if (seek) return <button type="button" {...shared} onClick={() => seek(start)} />;
  return <Link to={`/meetings/${recordingId}?t=${Math.ceil(start * 100) / 100}`} {...shared} />;
}
