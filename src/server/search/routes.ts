import { searchQuerySchema, searchResultsSchema } from '../../protocol/search.ts';
import { callerOf } from '../access/caller.ts';
import type { App } from '../http/types.ts';
import type { Services } from '../services.ts';
import { searchMeetings } from './search.ts';

export function searchRoutes(app: App, { db }: Services): void {
  app.get(
    '/search',
    {
      config: { access: 'user' },
      schema: {
        summary: 'Find words in the transcripts and titles that you may read',
        description:
          'It gives 50 matches at a time. `q` holds the words, and `within=titles` leaves transcripts out. ' +
          '`person` matches whole words of a speaker’s name. With no words, `person` gives all that they said, ' +
          'and the other filters give each meeting’s title.',
        querystring: searchQuerySchema,
        response: { 200: searchResultsSchema },
      },
    },
    (request) => searchMeetings(db, callerOf(request).user.id, request.query),
  );
}
