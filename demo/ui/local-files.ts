// Lists the files that the user chose or dropped. Hidden files and subfolders inside a folder are left out.

/** The command has the same limit for a folder that it serves. */
const MAX_FILES = 10_000;

const isVisible = ({ name }: { name: string }) => !name.startsWith('.');

function checkCount(count: number): void {
  if (count > MAX_FILES) throw new Error(`There are more than ${MAX_FILES} files. Choose the ones to show.`);
}

/** Returns the files of a file input. A folder input also lists the files in subfolders, which are filtered out. */
export async function chosenFiles({ files }: HTMLInputElement): Promise<File[]> {
  const topLevelFiles = [...(files ?? [])].filter(
    (file) => !file.webkitRelativePath || (file.webkitRelativePath.split('/').length === 2 && isVisible(file)),
  );
  checkCount(topLevelFiles.length);
  return topLevelFiles;
}

async function filesIn(folder: FileSystemDirectoryEntry): Promise<File[]> {
  const reader = folder.createReader();
  const next = () => new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
  const entries: FileSystemFileEntry[] = [];
  for (let batch = await next(); batch.length > 0; batch = await next()) {
    entries.push(...batch.filter((entry): entry is FileSystemFileEntry => entry.isFile && isVisible(entry)));
    checkCount(entries.length);
  }
  return Promise.all(entries.map((entry) => new Promise<File>((resolve, reject) => entry.file(resolve, reject))));
}

/** Returns the dropped files. Call this while handling the event, because the `DataTransfer` is emptied afterwards. */
export async function droppedFiles({ items }: DataTransfer): Promise<File[]> {
  const found = [...items].map((item) => {
    const entry = item.webkitGetAsEntry();
    return entry?.isDirectory ? filesIn(entry as FileSystemDirectoryEntry) : (item.getAsFile() ?? []);
  });
  const files = (await Promise.all(found)).flat();
  checkCount(files.length);
  return files;
}
