// `npm start`. The server runs in this very process, so FIRST_RUN_PASSWORD is handed to no other.
import './stop-with-npm.mjs';
import './ensure-built.mjs';

process.argv.splice(2, 0, 'serve');
await import(new URL('../dist/cli/subrosa.js', import.meta.url).href);
