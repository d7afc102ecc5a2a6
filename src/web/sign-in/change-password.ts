import { callForFreshCookie } from '../api/session.ts';
import { showWhatRemains } from '../creations/review.ts';
import type { FieldReader } from '../forms/Form.tsx';
import { readNewPassword } from '../forms/NewPassword.tsx';

export async function changePassword(field: FieldReader): Promise<void> {
  const body = { current_password: field('current'), new_password: readNewPassword(field) };
  showWhatRemains(await callForFreshCookie('PUT /users/me/password', { body }), 'me');
}
