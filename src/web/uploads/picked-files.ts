export interface PickedFile {
  file: File;
  /** From the outermost that was picked to its own. Empty for a file that was picked by itself. */
  folders: string[];
  /** For a Zoom recording that was joined with its participants' files: the recording by itself. */
  mix?: PickedFile;
}

export function fromChooser(files: File[]): PickedFile[] {
  return files.map((file) => ({ file, folders: file.webkitRelativePath.split('/').slice(0, -1) }));
}

async function entriesOf(folder: FileSystemDirectoryEntry): Promise<FileSystemEntry[]> {
  const reader = folder.createReader();
  const entries: FileSystemEntry[] = [];
  // Chromium gives a hundred at a time.
  while (true) {
    const more = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (more.length === 0) return entries;
    entries.push(...more);
  }
}

async function walk(entry: FileSystemEntry, folders: string[], unreadable: string[]): Promise<PickedFile[]> {
  try {
    if (entry.isFile) {
      const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
      return [{ file, folders }];
    }
    const inner = await entriesOf(entry as FileSystemDirectoryEntry);
    return (await Promise.all(inner.map((child) => walk(child, [...folders, entry.name], unreadable)))).flat();
  } catch {
    unreadable.push(entry.name);
    return [];
  }
}

/** Call it during the event: afterwards the browser gives nothing. */
export async function fromDrop({ items }: DataTransfer): Promise<{ files: PickedFile[]; unreadable: string[] }> {
  const unreadable: string[] = [];
  const found = [...items].map((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    if (entry?.isDirectory) return walk(entry, [], unreadable);
    return file ? [{ file, folders: [] }] : [];
  });
  return { files: (await Promise.all(found)).flat(), unreadable };
}
