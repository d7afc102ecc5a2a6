import { useMutation } from '@tanstack/react-query';
import { Mic, Users } from 'lucide-react';
import { type FormEvent, type ReactElement, useEffect, useState } from 'react';
import { MAX_TITLE_LENGTH } from '../../protocol/limits.ts';
import { toOneLine } from '../../protocol/text.ts';
import { useLanguageSettings } from '../api/models.ts';
import { connection, sendCommand } from '../companion-client/connection.ts';
import { StateAdvice } from '../companion-client/StateAdvice.tsx';
import { useStore } from '../lib/store.ts';
import { TextLeavesNotice } from '../notes/TextLeaves.tsx';
import { listen, openCapture, startRecording, stopListeningIfIdle } from '../recorder/recorder.ts';
import { Button } from '../ui/Button.tsx';
import { type Choice, Field, SelectField } from '../ui/Field.tsx';
import { ErrorNotice } from '../ui/Notice.tsx';
import { Page } from '../ui/Page.tsx';
import { meetingLanguageChoices } from '../wording/languages.ts';
import { CONSENT_REMINDER } from '../wording/limits.ts';
import { AudioLeavesNotice, ModelLimits } from '../wording/TranscriptionNotices.tsx';
import { CaptureWarnings } from './CaptureWarnings.tsx';
import styles from './SetUp.module.css';
import { RoomSwitch } from './SoundParts.tsx';
import { Sources } from './Sources.tsx';

export const SET_UP_TITLE = 'Record a meeting';

const RECORDERS: Choice[] = [
  ['companion', 'The Companion'],
  ['browser', 'This browser'],
];

function BrowserSound(room: { isRoom: boolean; onRoomChange(isRoom: boolean): void }): ReactElement {
  const capture = useStore(openCapture);
  const { mutate: open, error } = useMutation({ mutationFn: listen });

  useEffect(() => {
    if (!capture) open();
  }, [capture, open]);
  useEffect(() => stopListeningIfIdle, []);

  if (!capture) return <ErrorNotice error={error} />;
  return (
    <>
      <Sources capture={capture} {...room} />
      <CaptureWarnings capture={capture} />
    </>
  );
}

export function SetUp({ userId }: { userId: string }): ReactElement {
  const companion = useStore(connection);
  const [title, setTitle] = useState('');
  const [language, setLanguage] = useState('');
  const languages = useLanguageSettings().data;
  const [isRoom, setRoom] = useState(false);
  const [recorder, setRecorder] = useState(companion?.status ? 'companion' : 'browser');
  const usesCompanion = Boolean(companion) && recorder === 'companion';
  const start = useMutation({
    mutationFn: () => {
      const details = {
        title: toOneLine(title) || undefined,
        shared_microphone: isRoom,
        language: language || undefined,
      };
      return usesCompanion ? sendCommand('start', details) : startRecording(userId, details);
    },
  });

  function submit(event: FormEvent): void {
    event.preventDefault();
    if (!start.isPending) start.mutate();
  }

  return (
    <Page
      title={SET_UP_TITLE}
      subtitle={
        usesCompanion ? 'Nothing listens until you start.' : 'Check your sound. Nothing is kept until you start.'
      }
    >
      <form className={styles.form} onSubmit={submit}>
        <div className={styles.about}>
          <Field
            label="Title"
            placeholder="Optional"
            required={false}
            autoCapitalize="sentences"
            maxLength={MAX_TITLE_LENGTH}
            value={title}
            onChange={({ target }) => setTitle(target.value)}
          />
          {languages && !languages.is_english_only && (
            <SelectField
              label="Language"
              choices={meetingLanguageChoices(languages)}
              value={language}
              onChange={({ target }) => setLanguage(target.value)}
            />
          )}
        </div>
        {companion && (
          <>
            <SelectField
              label="Record with"
              hint="The Companion hears your microphone and all that this computer plays, desktop apps included."
              choices={RECORDERS}
              value={recorder}
              onChange={({ target }) => setRecorder(target.value)}
            />
            <StateAdvice connection={companion} />
          </>
        )}
        {usesCompanion ? (
          <RoomSwitch hasCallAudio isRoom={isRoom} onChange={setRoom} />
        ) : (
          <BrowserSound isRoom={isRoom} onRoomChange={setRoom} />
        )}
        <AudioLeavesNotice />
        <TextLeavesNotice />
        <ErrorNotice error={start.error} />
        <p className={styles.consent}>
          <Users aria-hidden />
          {CONSENT_REMINDER}
        </p>
        <Button type="submit" variant="primary" icon={Mic} busy={start.isPending}>
          Start recording
        </Button>
        <ModelLimits />
      </form>
    </Page>
  );
}
