import { searchQuerySchema, searchResultsSchema } from '../../protocol/search.ts';
import { callerOf } from '../access/caller.ts';
import type { App } from '../http/types.ts';
import type { Services } from '../services.ts';
import { searchByMeaning } from './by-meaning.ts';
import { searchMeetings } from './search.ts';

export function searchRoutes(app: App, services: Services): void {
  app.get(
    '/search',
    {
      config: { access: 'user' },
      schema: {
        summary: 'Find words in the transcripts and titles that you may read',
        description:
          'It gives 50 matches at a time. `q` holds the words, and `within=titles` leaves transcripts out. ' +
          '`person` matches whole words of a speaker’s name. With no words, `person` gives all that they said, ' +
          'and the other filters give each meeting’s title. `by=meaning` gives up to 10 passages that are close in meaning ' +
          'to `q`, best first. It gives none if no text model is in use, or `q` has double quotes.',
        querystring: searchQuerySchema,
        response: { 200: searchResultsSchema },
      },
    },
    async (request) => {
      const { id } = callerOf(request).user;
      if (request.query.by === 'words') return searchMeetings(services.db, id, request.query);
      return { items: await searchByMeaning(services, id, request.query), next_offset: null };
    },
  );
}
