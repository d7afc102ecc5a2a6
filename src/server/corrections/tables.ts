export type CorrectionTables = {};
