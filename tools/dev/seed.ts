import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../src/package-files.ts';
import { systemStatusSchema } from '../../src/protocol/system.ts';

export const ACCOUNT = { username: 'dev', password: 'under the rose' };

const TRANSCRIPTS = packagePath('tools', 'dev', 'transcripts');
const DAY_MS = 24 * 60 * 60 * 1000;

/** Gives a new installation its owner and some meetings, through the API as any script would. */
export async function seed(apiOrigin: string, firstRunPassword: string): Promise<void> {
  async function call(path: string, request?: RequestInit): Promise<unknown> {
    const response = await fetch(`${apiOrigin}/api/v1${path}`, request);
    if (!response.ok) throw new Error(`Seeding failed at ${path}: ${await response.text()}`);
    return response.json();
  }

  if (systemStatusSchema.parse(await call('/system/status')).setup === 'done') return;

  await call('/system/setup', {
    method: 'POST',
    headers: { authorization: `Bootstrap ${firstRunPassword}`, 'content-type': 'application/json' },
    body: JSON.stringify(ACCOUNT),
  });
  const token = await call('/login/access-token', { method: 'POST', body: new URLSearchParams(ACCOUNT) });
  const headers = { authorization: `Bearer ${(token as { access_token: string }).access_token}` };

  for (const [index, name] of readdirSync(TRANSCRIPTS).entries()) {
    const body = new FormData();
    body.set('file', new Blob([readFileSync(join(TRANSCRIPTS, name))]), name);
    const heldAt = new Date(Date.now() - (index + 1) * DAY_MS).toISOString();
    await call(`/recordings/import?modified_at=${heldAt}`, { method: 'POST', headers, body });
  }
  await call('/recordings/sample', { method: 'POST', headers });
}
