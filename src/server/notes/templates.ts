// A user's own template is private. A model can be made to repeat its guidance, so nobody else may even use it.
import { randomUUID } from 'node:crypto';
import { MAX_TEMPLATES } from '../../protocol/limits.ts';
import type { NoteStyle, Template, TemplateInput } from '../../protocol/notes.ts';
import { ApiError } from '../http/errors.ts';
import type { Database, Transaction } from '../platform/tables.ts';
import { BUILT_IN_TEMPLATES, GENERAL } from './built-in-templates.ts';

function templateNotFound(): ApiError {
  return new ApiError('not_found', 'You have no such template.');
}

/** All that this user may choose. */
export async function findTemplates(db: Database, userId: string): Promise<Template[]> {
  const rows = await db
    .selectFrom('note_templates')
    .select(['id', 'name', 'guidance'])
    .where('user_id', '=', userId)
    .execute();
  const own = rows.map((row) => ({ ...row, is_built_in: false })).sort((a, b) => a.name.localeCompare(b.name));
  return [...BUILT_IN_TEMPLATES, ...own];
}

export async function requireTemplate(db: Database, userId: string, templateId: string): Promise<void> {
  if (!(await findTemplates(db, userId)).some(({ id }) => id === templateId))
    throw new ApiError('invalid_request', 'template_id: is none of your templates.');
}

/** Empty for the general one, which is what a model is asked for anyway, and for one that has been removed. */
export async function guidanceOf(db: Database, templateId: string | null): Promise<string> {
  if (templateId === null || templateId === GENERAL) return '';
  const own = db.selectFrom('note_templates').select('guidance').where('id', '=', templateId);
  const template = BUILT_IN_TEMPLATES.find(({ id }) => id === templateId) ?? (await own.executeTakeFirst());
  return template?.guidance ?? '';
}

/** What was last chosen for a meeting, as far as this user may choose it, and otherwise their own defaults. */
export async function styleFor(
  db: Database,
  userId: string,
  chosen?: { template_id: string | null; language: string | null },
): Promise<NoteStyle> {
  const { notes_template_id, notes_language } = await db
    .selectFrom('users')
    .select(['notes_template_id', 'notes_language'])
    .where('id', '=', userId)
    .executeTakeFirstOrThrow();
  const templates = await findTemplates(db, userId);
  const usable = [chosen?.template_id, notes_template_id].find((wanted) => templates.some(({ id }) => id === wanted));
  return { template_id: usable ?? GENERAL, language: chosen?.template_id ? chosen.language : notes_language };
}

export async function setDefaultStyle(
  tx: Transaction,
  userId: string,
  { template_id, language }: Partial<NoteStyle>,
): Promise<void> {
  const user = tx.updateTable('users').where('id', '=', userId);
  if (template_id !== undefined) {
    await requireTemplate(tx, userId, template_id);
    await user.set({ notes_template_id: template_id }).execute();
  }
  if (language !== undefined) await user.set({ notes_language: language }).execute();
}

function refuseNamesake(others: Template[], name: string): void {
  if (others.some((other) => other.name.toLowerCase() === name.toLowerCase()))
    throw new ApiError('invalid_request', 'Another template has that name.');
}

export async function addTemplate(tx: Transaction, userId: string, input: TemplateInput): Promise<Template> {
  const templates = await findTemplates(tx, userId);
  if (templates.length - BUILT_IN_TEMPLATES.length >= MAX_TEMPLATES)
    throw new ApiError('invalid_request', `You can have at most ${MAX_TEMPLATES} templates of your own.`);
  refuseNamesake(templates, input.name);
  const id = randomUUID();
  await tx
    .insertInto('note_templates')
    .values({ ...input, id, user_id: userId })
    .execute();
  return { ...input, id, is_built_in: false };
}

export async function changeTemplate(
  tx: Transaction,
  userId: string,
  id: string,
  input: TemplateInput,
): Promise<Template> {
  await tx
    .updateTable('note_templates')
    .set(input)
    .where('id', '=', id)
    .where('user_id', '=', userId)
    .returning('id')
    .executeTakeFirstOrThrow(templateNotFound);
  refuseNamesake(
    (await findTemplates(tx, userId)).filter((other) => other.id !== id),
    input.name,
  );
  return { ...input, id, is_built_in: false };
}

export async function removeTemplate(tx: Transaction, userId: string, id: string): Promise<void> {
  await tx
    .deleteFrom('note_templates')
    .where('id', '=', id)
    .where('user_id', '=', userId)
    .returning('id')
    .executeTakeFirstOrThrow(templateNotFound);
}
