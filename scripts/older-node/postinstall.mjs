// Compiles while installing, so that the first start is quick and needs no right to write to the package.
import { sqliteForThisNode } from './sqlite.mjs';

// npm sets this in the clone that it throws away after packing a git dependency.
const isThrowawayClone = Boolean(process.env._PACOTE_NO_PREPARE_);

try {
  if (!isThrowawayClone) sqliteForThisNode();
} catch (error) {
  // `subrosa transcribe` and the Companion work without SQLite. The commands that need it try again, and say why not.
  console.error(`subrosa: ${error instanceof Error ? error.message : error}`);
}
