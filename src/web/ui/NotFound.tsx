import { Compass } from 'lucide-react';
import type { ReactElement } from 'react';
import { LinkButton } from './Button.tsx';
import { EmptyState } from './EmptyState.tsx';
import { useDocumentTitle } from './Page.tsx';

export function NotFound({ title, children }: { title: string; children: string }): ReactElement {
  useDocumentTitle(title);
  return (
    <EmptyState icon={Compass} heading="h1" title={title} actions={<LinkButton to="/">Back to meetings</LinkButton>}>
      {children}
    </EmptyState>
  );
}
