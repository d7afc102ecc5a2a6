export interface ChangeEvent {
  userId: string;
  recordingId: string;
}

/** This process's open pages. */
export interface Audience {
  isPresent(): boolean;
  hear(change: ChangeEvent): void;
  /** Changes may have been missed. */
  lostTrack(): void;
}

/** Passes a change on to the installation's other processes. */
export type Relay = (change: ChangeEvent) => Promise<void>;
