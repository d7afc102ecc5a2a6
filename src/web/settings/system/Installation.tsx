import type { ReactElement } from 'react';
import type { Overview } from '../../../protocol/operations.ts';
import { Section, Setting } from '../../ui/Section.tsx';

export function Installation({ version, database, audio_store, data_key }: Overview): ReactElement {
  return (
    <Section title="This installation">
      {database === 'sqlite' ? (
        <Setting name="Database" badge="Encrypted" description="SQLite, in the data folder." />
      ) : (
        <Setting
          name="Database"
          badge="Only secrets encrypted"
          description="PostgreSQL. Whoever can read it can read transcripts, notes, names and voiceprints."
        />
      )}
      <Setting
        name="Audio"
        badge="Encrypted"
        description={audio_store === 's3' ? 'In an S3-compatible store.' : 'Files in the data folder.'}
      />
      <Setting
        name="Data key"
        description={
          data_key === 'file' ? (
            <>
              In a file beside the data, so a copy of the whole folder can be read. Move it to{' '}
              <code>DATA_ENCRYPTION_KEY</code> to prevent that.
            </>
          ) : (
            <>
              From <code>DATA_ENCRYPTION_KEY</code>. Keep a copy: nothing opens the data without it.
            </>
          )
        }
      />
      <Setting name="Health check" description="Checks the certificate, keys, disk and database, from a shell.">
        <code>subrosa doctor</code>
      </Setting>
      <Setting name="Version" description={`Subrosa ${version}`} />
    </Section>
  );
}
