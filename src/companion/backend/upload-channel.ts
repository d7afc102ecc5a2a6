/** Whose audio it is. It is sent to no other server and no other user (C22). */
export interface Destination {
  origin: string;
  userId: string;
}

/** Calls to the paired server, pinned and signed in. */
export interface UploadChannel {
  destination: Destination;
  /** `path` is below /api/v1. Rejects when the server cannot be reached or trusted, or the pairing has ended. */
  send(
    method: 'POST' | 'PUT',
    path: string,
    body: object,
    signal?: AbortSignal,
  ): Promise<{ status: number; body: unknown }>;
}
