import { useMutation } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import { useTranscriptionStatus } from '../api/models.ts';
import { change, useResource } from '../api/resources.ts';
import { Button } from '../ui/Button.tsx';
import { formatCount } from '../ui/format.ts';
import { Notice } from '../ui/Notice.tsx';
import { toastError } from '../ui/Toast.tsx';

/** After a step up, offers to have the better model transcribe the user's earlier meetings. */
export function RedoOffer({ className }: { className?: string }): ReactElement | null {
  const offer = useResource('GET /users/me/redo').data;
  const status = useTranscriptionStatus();
  const redo = useMutation({ mutationFn: () => change('POST /users/me/redo'), onError: toastError });
  if (!status || !offer || offer.count === 0 || offer.is_dismissed) return null;
  const actions = (
    <>
      <Button busy={redo.isPending} onClick={() => redo.mutate()}>
        Redo {formatCount(offer.count, 'meeting')}
      </Button>
      <Button variant="quiet" onClick={() => change('DELETE /users/me/redo').catch(toastError)}>
        No, thanks
      </Button>
    </>
  );
  return (
    <div className={className}>
      <Notice tone="question" actions={actions}>
        <strong>Redo your earlier meetings with {status.model}?</strong> A weaker model transcribed {offer.count} of
        them. They stay readable meanwhile, and keep their names and corrected passages.
        {status.audio_sent_to && ` Their audio is sent to ${status.audio_sent_to}.`}
      </Notice>
    </div>
  );
}
