import { type ReactElement, useState } from 'react';
import type { Role, User } from '../../../protocol/accounts.ts';
import { mayManageRole } from '../../../protocol/roles.ts';
import type { FieldReader } from '../../forms/Form.tsx';
import { SelectField } from '../../ui/Field.tsx';
import { ROLE_NAMES } from '../../wording/role-names.ts';

const ROLES: Role[] = ['user', 'admin', 'owner'];
const POWERS: Record<Role, string> = {
  user: 'Works with their own meetings.',
  admin: 'Also manages users and administrators, and reads the audit trail.',
  owner: 'Manages everyone, other owners included.',
};

function toRole(value: string): Role {
  return ROLES.find((role) => role === value) ?? 'user';
}

export function readRole(field: FieldReader): Role {
  return toRole(field('role'));
}

export function RoleField({ actor, initial = 'user' }: { actor: User; initial?: Role }): ReactElement {
  const [chosen, choose] = useState(initial);
  return (
    <SelectField
      label="Role"
      name="role"
      hint={POWERS[chosen]}
      value={chosen}
      onChange={(event) => choose(toRole(event.target.value))}
      choices={ROLES.filter((role) => mayManageRole(actor, role)).map((role) => [role, ROLE_NAMES[role]])}
    />
  );
}
