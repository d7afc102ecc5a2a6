import type { ReactElement } from 'react';
import { Page } from '../ui/Page.tsx';
import { Asking } from './Asking.tsx';

export function AskScreen(): ReactElement {
  return (
    <Page title="Ask" subtitle="Answers from your meetings and those shared with you, with the moments they rest on.">
      <Asking example="When did we agree to launch?" />
    </Page>
  );
}
