import { formatClock } from '../formats/clock.ts';

const MAX_BAR_COLUMNS = 30;
const CLEAR_LINE = '\r\x1b[K';
/** An estimate from less work than this jumps about. */
const SETTLING_SECONDS = 2;

type Terminal = Pick<NodeJS.WriteStream, 'isTTY' | 'columns' | 'write'>;

export interface ProgressBar {
  update(fraction: number): void;
  /** Erases the bar. */
  clear(): void;
}

/** Fits within `columns`, since a line that wraps cannot be redrawn. */
export function progressLine(fraction: number, elapsedSeconds: number, columns: number): string {
  const canEstimate = fraction > 0 && fraction < 1 && elapsedSeconds >= SETTLING_SECONDS;
  const left = canEstimate ? `  ${formatClock(Math.ceil((elapsedSeconds * (1 - fraction)) / fraction))} left` : '';
  const figures = ` ${String(Math.floor(fraction * 100)).padStart(3)}%${left}`;
  const width = Math.max(0, Math.min(MAX_BAR_COLUMNS, columns - ' 100%  10:00:00 left '.length));
  const bar = '█'.repeat(Math.round(fraction * width)).padEnd(width, '░');
  return `${bar}${figures}`.slice(0, columns - 1);
}

/** At most half of the line. Beyond Latin, Greek and Cyrillic, a character is taken to be two columns wide. */
export function fittedLabel(label: string, columns: number): { text: string; width: number } {
  const fitted = { text: '', width: 0 };
  for (const character of label && `${label.replace(/\p{Cc}/gu, '?')} `) {
    const width = character < '\u1100' ? 1 : 2;
    if (fitted.width + width > columns / 2 - 2) return { text: `${fitted.text}… `, width: fitted.width + 2 };
    fitted.text += character;
    fitted.width += width;
  }
  return fitted;
}

/** Draws nothing unless `terminal` is one, so that logs and pipes stay clean. */
export function startProgressBar(terminal: Terminal, label = ''): ProgressBar {
  const started = performance.now();
  const draw = (line: string): void => {
    if (terminal.isTTY) terminal.write(`${CLEAR_LINE}${line}`);
  };
  const update = (fraction: number): void => {
    const columns = terminal.columns || 80;
    const { text, width } = fittedLabel(label, columns);
    draw(`${text}${progressLine(fraction, (performance.now() - started) / 1000, columns - width)}`);
  };
  update(0);
  return { update, clear: () => draw('') };
}
