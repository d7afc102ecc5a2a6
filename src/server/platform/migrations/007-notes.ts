export const notes = ``;
