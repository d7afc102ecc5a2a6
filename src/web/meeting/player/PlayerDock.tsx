import { Check, FastForward, Pause, Play, Rewind } from 'lucide-react';
import type { ReactElement } from 'react';
import { formatClock } from '../../../formats/clock.ts';
import { Button } from '../../ui/Button.tsx';
import { Menu, MenuItem } from '../../ui/Menu.tsx';
import styles from './PlayerDock.module.css';
import { Timeline, type TimelineProps } from './Timeline.tsx';
import { RATES, SKIP_SECONDS, usePlayerKeys } from './usePlayerKeys.ts';

export function PlayerDock({ player, ...talk }: TimelineProps): ReactElement {
  const { state, time, duration, rate, seek } = player;
  const toggleLabel = state === 'playing' ? 'Pause' : 'Play';
  usePlayerKeys(player);

  return (
    <section className={styles.dock} aria-label="Player">
      <audio {...player.audioProps} />
      {state === 'preparing' && (
        <p className={styles.message} role="status">
          The audio is not ready to play yet.
        </p>
      )}
      {state === 'failed' && (
        <p className={styles.message} role="alert">
          The audio could not be played: the connection failed, or this browser lacks Ogg Opus.
          <Button onClick={player.reload}>Try again</Button>
        </p>
      )}
      <div className={styles.bar}>
        <div className={styles.transport}>
          <Button
            variant="quiet"
            icon={Rewind}
            aria-label={`Back ${SKIP_SECONDS} seconds`}
            title={`Back ${SKIP_SECONDS} seconds (J)`}
            onClick={() => seek(time - SKIP_SECONDS)}
          />
          <span className={styles.play}>
            <Button
              variant="primary"
              icon={state === 'playing' ? Pause : Play}
              aria-label={toggleLabel}
              title={`${toggleLabel} (Space or K)`}
              disabled={state === 'preparing' || state === 'failed'}
              onClick={player.toggle}
            />
          </span>
          <Button
            variant="quiet"
            icon={FastForward}
            aria-label={`Forward ${SKIP_SECONDS} seconds`}
            title={`Forward ${SKIP_SECONDS} seconds (L)`}
            onClick={() => seek(time + SKIP_SECONDS)}
          />
        </div>
        <p className={styles.clock}>
          <span>{formatClock(time)}</span> / {formatClock(duration)}
        </p>
        <div className={styles.timeline}>
          <Timeline player={player} {...talk} />
        </div>
        <div className={styles.speed}>
          <Menu
            trigger={
              <Button variant="quiet" aria-label={`Speed: ${rate}×`}>
                {rate}×
              </Button>
            }
          >
            {RATES.map((choice) => (
              <MenuItem
                key={choice}
                hint={choice === rate && <Check aria-hidden />}
                onSelect={() => player.setRate(choice)}
              >
                {choice}×
              </MenuItem>
            ))}
          </Menu>
        </div>
      </div>
    </section>
  );
}
