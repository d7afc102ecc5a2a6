export const corrections = ``;
