import JSZip from 'jszip';

/** The files in a ZIP archive, by path. */
export async function unzip(bytes) {
  const files = {};
  for (const file of Object.values((await JSZip.loadAsync(bytes, { checkCRC32: true })).files)) {
    files[file.unsafeOriginalName ?? file.name] = await file.async('nodebuffer');
  }
  return files;
}
