import { useMutation } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import type { RedoOffer as Offer } from '../../protocol/models.ts';
import { useTranscriptionStatus } from '../api/models.ts';
import { change, useResource } from '../api/resources.ts';
import { Button } from '../ui/Button.tsx';
import { formatCount } from '../ui/format.ts';
import { Notice } from '../ui/Notice.tsx';
import { toastError } from '../ui/Toast.tsx';

const PATH = '/users/me/redo';

/** After a step up, offers to have the better model transcribe the user's earlier meetings. */
export function RedoOffer({ className }: { className?: string }): ReactElement | null {
  const offer = useResource<Offer>(PATH).data;
  const status = useTranscriptionStatus();
  const redo = useMutation({ mutationFn: () => change('POST', PATH), onError: toastError });
  if (!status || !offer || offer.count === 0 || offer.is_dismissed) return null;
  const actions = (
    <>
      <Button busy={redo.isPending} onClick={() => redo.mutate()}>
        Redo {formatCount(offer.count, 'meeting')}
      </Button>
      <Button variant="quiet" onClick={() => change('DELETE', PATH).catch(toastError)}>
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
