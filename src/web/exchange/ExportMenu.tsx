import { Download } from 'lucide-react';
import type { ReactElement } from 'react';
import type { Recording } from '../../protocol/recordings.ts';
import type { ExportFormat } from '../../protocol/transcripts.ts';
import { API_ROOT } from '../api/http.ts';
import { recordingPath } from '../api/recordings.ts';
import { ensureSession } from '../api/session.ts';
import { Button } from '../ui/Button.tsx';
import { Menu, MenuItem } from '../ui/Menu.tsx';
import { saveFile } from '../ui/save-file.ts';
import { toastError } from '../ui/Toast.tsx';

const EXPORTS: [ExportFormat, string][] = [
  ['txt', 'Plain text'],
  ['md', 'Markdown'],
  ['srt', 'SubRip subtitles'],
  ['vtt', 'WebVTT subtitles'],
  ['json', 'JSON'],
];

async function download(id: string, format: ExportFormat): Promise<void> {
  await ensureSession();
  saveFile(`${API_ROOT}${recordingPath(id)}/export?format=${format}`);
}

export function ExportMenu({ recording: { id } }: { recording: Recording }): ReactElement {
  return (
    <Menu trigger={<Button icon={Download}>Export</Button>}>
      {EXPORTS.map(([format, label]) => (
        <MenuItem key={format} hint={`.${format}`} onSelect={() => download(id, format).catch(toastError)}>
          {label}
        </MenuItem>
      ))}
    </Menu>
  );
}
