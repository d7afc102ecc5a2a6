import { type LanguageSettings, languageSettingsSchema, ownLanguageSchema } from '../../protocol/models.ts';
import { callerOf } from '../access/caller.ts';
import type { App } from '../http/types.ts';
import { write } from '../platform/transactions.ts';
import type { Services } from '../services.ts';
import { isEnglishOnly } from './active.ts';
import { readChoice } from './folder.ts';

const config = { access: 'user' } as const;
const response = { 200: languageSettingsSchema };

export function ownLanguageRoutes(app: App, services: Services): void {
  async function present(language: string | null): Promise<LanguageSettings> {
    const server_language = (await readChoice(services.settings.dataDir)).language;
    return { language, server_language, is_english_only: await isEnglishOnly(services) };
  }

  app.get('/users/me/language', { config, schema: { summary: 'The language of your meetings', response } }, (request) =>
    present(callerOf(request).user.spoken_language),
  );

  app.put(
    '/users/me/language',
    { config, schema: { summary: 'Set the language of your meetings', body: ownLanguageSchema, response } },
    async (request) => {
      const { language } = request.body;
      await write(services.db, [], (tx) =>
        tx
          .updateTable('users')
          .set({ spoken_language: language })
          .where('id', '=', callerOf(request).user.id)
          .execute(),
      );
      return present(language);
    },
  );
}
