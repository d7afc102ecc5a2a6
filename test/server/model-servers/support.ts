import { endpointInputSchema } from '../../../src/protocol/endpoints.ts';
import { endpointFrom, writeEndpoint } from '../../../src/server/model-servers/stored.ts';
import { remoteRecogniser, testTranscription } from '../../../src/server/models/remote.ts';
import { SETTINGS } from '../../../src/server/platform/locks.ts';
import { write } from '../../../src/server/platform/transactions.ts';
import { withServices } from '../../support/services.ts';

export const OPENING = 'Good morning, everyone. Today we have to decide when the new website will be ready.';

export function formOf({ body, headers }) {
  return new Response(body, { headers: { 'content-type': headers['content-type'] } }).formData();
}

/** Tests and stores a service in this process, and gives `use` the `read` of its recogniser. */
export function withRecogniser(input, use) {
  return withServices(async (services) => {
    const { signal } = new AbortController();
    const endpoint = await endpointFrom(services, 'transcription', endpointInputSchema.parse(input));
    const { options, path } = await testTranscription(endpoint, signal);
    const { url, model, key } = endpoint;
    const stored = { url, model, options, path, sealed_key: key ? await services.secrets.seal(key) : null };
    await write(services.db, [SETTINGS], (tx) => writeEndpoint(tx, 'transcription', stored));
    return use((samples, language = null) => remoteRecogniser(services, stored).recognise(samples, language, signal));
  });
}
