import type { CompanionState, Pairing } from '../../protocol/companion.ts';
import type { Connection } from './connection.ts';

export const STATE_NAMES: Record<CompanionState, string> = {
  ready: 'Ready',
  recording: 'Recording',
  offline: 'Offline',
  needs_repair: 'Needs repair',
  pair_again: 'Pair again',
};

export const STATE_ADVICE: Partial<Record<CompanionState, string>> = {
  offline: 'The Companion is not running, or cannot reach the server.',
  // Repair belongs to the Companion: the page says this and no more (C12).
  needs_repair: 'Open Settings to Repair',
  pair_again: 'The Companion has to be paired again, with a new code.',
};

/** The Companion's own word where this page can hear it, and otherwise the server's. */
export function stateOf(pairing: Pairing, connection: Connection | null | undefined): CompanionState {
  if (connection?.pairing.id !== pairing.id || connection.isStale) return pairing.state;
  if (connection.status) return connection.status.state;
  return pairing.state === 'ready' ? 'needs_repair' : pairing.state;
}
