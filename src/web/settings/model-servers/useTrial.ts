import { useEffect, useRef, useState } from 'react';
import type { EndpointInput, EndpointKind, EndpointTest } from '../../../protocol/endpoints.ts';
import { sendLong } from '../../api/long-request.ts';
import { refreshResources } from '../../api/resources.ts';
import { toRequest } from '../../api/routes.ts';
import { withSession } from '../../api/session.ts';

type TrialRoute = `POST /endpoints/${EndpointKind}/test` | `PUT /endpoints/${EndpointKind}`;

function send(route: TrialRoute, input: EndpointInput, signal: AbortSignal): Promise<EndpointTest> {
  return withSession(async () => (await sendLong(toRequest(route, { body: input }), signal)).json());
}

interface Trial {
  isRunning: boolean;
  /** Gives null if it is stopped. */
  run(route: TrialRoute, input: EndpointInput): Promise<EndpointTest | null>;
  stop(): void;
}

/** One test of a service at a time. It ends with the dialog, so that nothing is saved after Cancel. */
export function useTrial(): Trial {
  const latest = useRef<AbortController>(null);
  const [isRunning, setRunning] = useState(false);
  useEffect(() => () => latest.current?.abort(), []);

  async function run(route: TrialRoute, input: EndpointInput): Promise<EndpointTest | null> {
    latest.current?.abort();
    const controller = new AbortController();
    latest.current = controller;
    setRunning(true);
    try {
      return await send(route, input, controller.signal);
    } catch (error) {
      if (controller.signal.aborted) return null;
      throw error;
    } finally {
      if (latest.current === controller) setRunning(false);
      refreshResources();
    }
  }
  return { isRunning, run, stop: () => latest.current?.abort() };
}
