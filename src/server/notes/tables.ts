export type NoteTables = {};
