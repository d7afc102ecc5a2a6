const ZOOM_FOLDER = /^\d{4}-\d\d-\d\d \d\d\.\d\d\.\d\d(?: (.*?)(?: \d{9,11})?)?$/;

/** Zoom saves each meeting in a folder such as `2025-03-04 10.15.00 Budget`. Older versions add the meeting's number. */
export function isZoomFolder(name: string): boolean {
  return ZOOM_FOLDER.test(name);
}

export function titleOfZoomFolder(name: string): string | undefined {
  return ZOOM_FOLDER.exec(name)?.[1] || undefined;
}

/** Within it, Zoom keeps a file for each participant in a folder of this name. */
export const PARTICIPANTS_FOLDER = 'Audio Record';
