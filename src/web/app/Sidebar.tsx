import {
  AudioLines,
  ListChecks,
  type LucideIcon,
  MessageCircleQuestionMark,
  Mic,
  Search,
  Settings,
  Users,
} from 'lucide-react';
import type { ReactElement } from 'react';
import { Link, useLocation } from 'react-router';
import { useCompanionRecording } from '../companion-client/connection.ts';
import { useStore } from '../lib/store.ts';
import { activeRecording } from '../recorder/recorder.ts';
import { SignOutButton } from '../sign-in/SignOutButton.tsx';
import { Brand } from '../ui/Brand.tsx';
import { LinkButton } from '../ui/Button.tsx';
import { ImportButton } from '../uploads/ImportButton.tsx';
import { UploadSummary } from '../uploads/UploadSummary.tsx';
import styles from './Sidebar.module.css';

interface Destination {
  to: string;
  label: string;
  icon: LucideIcon;
  covers: RegExp;
  shortcut?: string;
}

const DESTINATIONS: Destination[] = [
  { to: '/', label: 'Meetings', icon: AudioLines, covers: /^\/($|meetings\/)/ },
  { to: '/actions', label: 'Actions', icon: ListChecks, covers: /^\/actions/ },
  { to: '/ask', label: 'Ask', icon: MessageCircleQuestionMark, covers: /^\/ask/ },
  { to: '/people', label: 'People', icon: Users, covers: /^\/people/ },
  { to: '/search', label: 'Search', icon: Search, covers: /^\/search/, shortcut: '/' },
  { to: '/settings', label: 'Settings', icon: Settings, covers: /^\/settings/ },
];

export function Sidebar(): ReactElement {
  const { pathname } = useLocation();
  const inCompanion = useCompanionRecording();
  const isRecording = useStore(activeRecording) !== null || inCompanion !== undefined;
  return (
    <header className={styles.sidebar}>
      <Link to="/" className={styles.home} aria-label="Subrosa">
        <Brand />
      </Link>
      <div className={styles.actions}>
        <LinkButton to="/record" variant={isRecording ? 'secondary' : 'primary'} icon={Mic}>
          {isRecording ? 'Live' : 'Record'}
        </LinkButton>
        <ImportButton>
          <span className={styles.label}>Import</span>
        </ImportButton>
      </div>
      <nav className={styles.nav} aria-label="Main">
        {DESTINATIONS.map(({ to, label, icon: Icon, covers, shortcut }) => (
          <Link
            key={to}
            to={to}
            aria-label={label}
            aria-current={covers.test(pathname) && 'page'}
            aria-keyshortcuts={shortcut}
          >
            <Icon aria-hidden />
            <span className={styles.wide}>{label}</span>
            {shortcut && (
              <kbd className={styles.wide} aria-hidden>
                {shortcut}
              </kbd>
            )}
          </Link>
        ))}
      </nav>
      <div className={styles.wide}>
        <UploadSummary />
      </div>
      <div className={styles.signOut}>
        <SignOutButton variant="quiet">
          <span className={styles.label}>Sign out</span>
        </SignOutButton>
      </div>
    </header>
  );
}
