import { Lock } from 'lucide-react';
import { type ComponentType, type ReactElement, useEffect } from 'react';
import { NavLink, useParams } from 'react-router';
import type { User } from '../../protocol/accounts.ts';
import { isAdmin } from '../../protocol/roles.ts';
import { ensureSession } from '../api/session.ts';
import { EmptyState } from '../ui/EmptyState.tsx';
import { NotFound } from '../ui/NotFound.tsx';
import { Page } from '../ui/Page.tsx';
import { AuditSettings } from './audit/AuditSettings.tsx';
import { GeneralSettings } from './GeneralSettings.tsx';
import { GlossarySettings } from './GlossarySettings.tsx';
import { KeySettings } from './keys/KeySettings.tsx';
import { ModelSettings } from './models/ModelSettings.tsx';
import { NotesSettings } from './NotesSettings.tsx';
import { CompanionSettings } from './pairing/CompanionSettings.tsx';
import styles from './SettingsScreen.module.css';
import { SecuritySettings } from './security/SecuritySettings.tsx';
import { SystemSettings } from './system/SystemSettings.tsx';
import { UserSettings } from './users/UserSettings.tsx';

interface Tab {
  path: string;
  label: string;
  Content: ComponentType<{ user: User }>;
  forAdmins?: boolean;
}

const TABS: Tab[] = [
  { path: '', label: 'General', Content: GeneralSettings },
  { path: 'glossary', label: 'Glossary', Content: GlossarySettings },
  { path: 'notes', label: 'Notes', Content: NotesSettings },
  { path: 'security', label: 'Security', Content: SecuritySettings },
  { path: 'companion', label: 'Companion', Content: CompanionSettings },
  { path: 'models', label: 'Models', Content: ModelSettings, forAdmins: true },
  { path: 'users', label: 'Users', Content: UserSettings, forAdmins: true },
  { path: 'audit', label: 'Audit trail', Content: AuditSettings, forAdmins: true },
  { path: 'keys', label: 'Signing keys', Content: KeySettings, forAdmins: true },
  { path: 'system', label: 'System', Content: SystemSettings, forAdmins: true },
];

export function SettingsScreen({ user }: { user: User }): ReactElement {
  const { tab: shownPath = '' } = useParams();
  const shown = TABS.find(({ path }) => path === shownPath);
  const offered = TABS.filter(({ forAdmins }) => !forAdmins || isAdmin(user));

  // The role may have changed since sign-in. An unreachable server shows itself in the tab's own content.
  useEffect(() => void ensureSession().catch(() => {}), []);

  if (!shown) return <NotFound title="Page not found">There are no settings at this address.</NotFound>;
  return (
    <Page title="Settings">
      <nav className={styles.tabs} aria-label="Settings pages">
        {offered.map(({ path, label }) => (
          <NavLink key={path} to={path ? `/settings/${path}` : '/settings'} end>
            {label}
          </NavLink>
        ))}
      </nav>
      {offered.includes(shown) ? (
        <shown.Content user={user} />
      ) : (
        <EmptyState icon={Lock} title="For administrators only">
          Ask an administrator of this server if you need something here.
        </EmptyState>
      )}
    </Page>
  );
}
