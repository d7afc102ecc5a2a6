import { Copy, Download, Printer } from 'lucide-react';
import { DropdownMenu } from 'radix-ui';
import type { ReactElement } from 'react';
import { useNavigate } from 'react-router';
import type { ExportQuery } from '../../protocol/exporting.ts';
import type { Recording } from '../../protocol/recordings.ts';
import { requestText } from '../api/request-text.ts';
import { urlOf } from '../api/routes.ts';
import { Button } from '../ui/Button.tsx';
import { localTimeZone } from '../ui/format.ts';
import { Menu, MenuItem } from '../ui/Menu.tsx';
import { toast, toastError } from '../ui/Toast.tsx';
import { download } from './downloads.ts';
import styles from './ExportMenu.module.css';

const MARKDOWN = { format: 'md', notes: 'true', chapters: 'true' } as const;
const EXPORTS: [string, Partial<ExportQuery>][] = [
  ['Word document', { format: 'docx', chapters: 'true', time_zone: localTimeZone() }],
  ['Markdown', MARKDOWN],
  ['Plain text', { format: 'txt' }],
  ['SubRip subtitles', { format: 'srt' }],
  ['WebVTT subtitles', { format: 'vtt' }],
  ['JSON', { format: 'json' }],
];

async function copyMarkdown(id: string): Promise<void> {
  const markdown = requestText('GET /recordings/{id}/export', { params: { id }, query: MARKDOWN });
  const text = markdown.then((content) => new Blob([content], { type: 'text/plain' }));
  // Safari lets a page write only during the click, so the clipboard is handed a promise.
  const isCopied = navigator.clipboard.write([new ClipboardItem({ 'text/plain': text })]).then(
    () => true,
    () => false,
  );
  await text;
  if (!(await isCopied)) throw new Error('The browser did not allow copying. Download the Markdown instead.');
  toast('Copied as Markdown.');
}

export function ExportMenu({ recording: { id } }: { recording: Recording }): ReactElement {
  const navigate = useNavigate();
  return (
    <Menu trigger={<Button icon={Download}>Export</Button>}>
      <MenuItem hint={<Copy aria-hidden />} onSelect={() => copyMarkdown(id).catch(toastError)}>
        Copy as Markdown
      </MenuItem>
      <MenuItem hint={<Printer aria-hidden />} onSelect={() => navigate(`/meetings/${id}/print`)}>
        Print or save as PDF
      </MenuItem>
      <DropdownMenu.Separator className={styles.separator} />
      {EXPORTS.map(([label, query]) => (
        <MenuItem
          key={label}
          hint={`.${query.format}`}
          onSelect={() => download(urlOf('GET /recordings/{id}/export', { params: { id }, query })).catch(toastError)}
        >
          {label}
        </MenuItem>
      ))}
    </Menu>
  );
}
