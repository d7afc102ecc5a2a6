import { Download } from 'lucide-react';
import type { ReactElement } from 'react';
import { urlOf } from '../api/routes.ts';
import { Button } from '../ui/Button.tsx';
import { Menu, MenuItem } from '../ui/Menu.tsx';
import { Setting } from '../ui/Section.tsx';
import { toastError } from '../ui/Toast.tsx';
import { download } from './downloads.ts';

function exportAll(withAudio: boolean): void {
  download(urlOf('GET /users/me/export', { query: { audio: `${withAudio}` } })).catch(toastError);
}

export function ExportAll(): ReactElement {
  return (
    <Setting
      name="Export all meetings"
      description="Your own transcripts and notes, outside the bin, in one unencrypted file."
    >
      <Menu trigger={<Button icon={Download}>Export all</Button>}>
        <MenuItem hint=".zip" onSelect={() => exportAll(false)}>
          Text only
        </MenuItem>
        <MenuItem hint=".zip" onSelect={() => exportAll(true)}>
          Text and audio
        </MenuItem>
      </Menu>
    </Setting>
  );
}
