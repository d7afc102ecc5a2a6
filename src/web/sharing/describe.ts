import type { Recording } from '../../protocol/recordings.ts';

export function describeSharing({ role, owner, is_shared }: Recording): string | false {
  if (role === 'owner') return is_shared && 'Shared';
  return `Shared by \u2068${owner}\u2069 to ${role === 'editor' ? 'edit' : 'view'}`;
}
