export type CorrectionTables = {
  /** `misheard` is a JSON list. */
  glossary_terms: { id: string; user_id: string; term: string; misheard: string };
};
