import { useMutation } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import type { User } from '../../protocol/accounts.ts';
import { useStore } from '../lib/store.ts';
import { Button } from '../ui/Button.tsx';
import { useDialogSlot } from '../ui/Dialog.tsx';
import { ListDialog } from '../ui/ListDialog.tsx';
import { ErrorNotice } from '../ui/Notice.tsx';
import { Loaded, NoRows } from '../ui/Section.tsx';
import { CreationRow } from './CreationRow.tsx';
import { type Review, review, useCreations } from './review.ts';

const WORDING = {
  asked: {
    title: 'Made with these sign-ins',
    lead: 'Sign-ins and API tokens made these, directly or through each other.',
  },
  revoked: {
    title: 'These still stand',
    lead: 'They were made with a sign-in or token that has now ended, and work without it.',
  },
  leaving: { title: 'Before you sign out', lead: 'This sign-in made these, and they will work without it.' },
};

const close = (): void => review.set(null);

function ReviewDialog({ open, viewer }: { open: Review; viewer: User }): ReactElement {
  const { occasion, madeUntil, signOut } = open;
  const list = useCreations(open);
  const dialog = useDialogSlot();
  const leave = useMutation({ mutationFn: signOut });
  const { title, lead } = WORDING[occasion];
  const signOutButton = signOut && (
    <Button variant="primary" busy={leave.isPending} onClick={() => leave.mutate()}>
      Sign out
    </Button>
  );
  return (
    <>
      <ListDialog
        title={title}
        description={`${lead} Remove any that you do not recognise.`}
        action={signOutButton}
        onClose={close}
      >
        <ErrorNotice error={leave.error} />
        <Loaded query={list} subject="the list">
          {({ items }) => {
            const rows = items.filter(({ made_at }) => !madeUntil || made_at <= madeUntil);
            if (rows.length === 0) return <NoRows>Nothing still stands.</NoRows>;
            return rows.map((one) => (
              <CreationRow
                key={`${one.kind} ${one.id} ${one.made_at}`}
                creation={one}
                viewer={viewer}
                dialog={dialog}
              />
            ));
          }}
        </Loaded>
      </ListDialog>
      {dialog.element}
    </>
  );
}

export function CreationsReview({ viewer }: { viewer: User }): ReactElement | null {
  const open = useStore(review);
  return open && <ReviewDialog open={open} viewer={viewer} />;
}
