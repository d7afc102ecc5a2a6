import type { User } from '../../protocol/accounts.ts';
import type { Creation } from '../../protocol/creations.ts';
import { mayManageRole } from '../../protocol/roles.ts';
import { change } from '../api/resources.ts';
import { revokePairing } from '../companion-client/pairings.ts';
import { ROLE_NAMES } from '../wording/role-names.ts';

export interface Removal {
  label: string;
  outcome: string;
  run(): Promise<unknown>;
}

/** Undefined where the viewer's role does not allow it. */
export function removalOf({ kind, id, role, previous_role, made_by }: Creation, viewer: User): Removal | undefined {
  const isOwn = made_by.user_id === viewer.id;
  if (kind === 'token') {
    const outcome = 'Anything that uses this token will stop working at once.';
    const run: Removal['run'] = () =>
      isOwn
        ? change('DELETE /users/me/sessions/{jti}', { params: { jti: id } })
        : change('DELETE /users/{id}/sessions/{jti}', { params: { id: made_by.user_id, jti: id } });
    return { label: 'Revoke', outcome, run };
  }
  if (kind === 'pairing') {
    const run: Removal['run'] = () =>
      isOwn
        ? revokePairing(id)
        : change('DELETE /users/{id}/pairings/{pairing_id}', { params: { id: made_by.user_id, pairing_id: id } });
    return { label: 'Revoke', outcome: 'Its Companion can send no more audio until it is paired again.', run };
  }
  if (!mayManageRole(viewer, role) || id === viewer.id) return undefined;
  if (kind === 'invitation') {
    return {
      label: 'Withdraw',
      outcome: 'Its link will stop working.',
      run: () => change('DELETE /invitations/{id}', { params: { id } }),
    };
  }
  if (previous_role) {
    const outcome = `Their role will be ${ROLE_NAMES[previous_role]} again.`;
    return {
      label: 'Undo',
      outcome,
      run: () => change('PATCH /users/{id}', { params: { id }, body: { role: previous_role } }),
    };
  }
  const outcome = 'They will be signed out everywhere and unable to sign in. Their meetings are kept.';
  return {
    label: 'Deactivate',
    outcome,
    run: () => change('PATCH /users/{id}', { params: { id }, body: { is_active: false } }),
  };
}
