// Handles the files, folders and v4l2-ctl output that the user chooses, drops or pastes.

import { blobSource, MAX_TEXT_BYTES, normalizeText } from '../../src/readers/index.js';
import type { Side } from '../session/comparison.js';
import { messageOf } from '../session/signals.js';
import { findDescription, isTextName, parseDescription } from '../sources/description.js';
import { fileSource } from '../sources/file.js';
import type { Viewer } from '../viewer.js';
import { byId } from './dom.js';
import { chosenFiles, droppedFiles } from './local-files.js';

const LOOKS_LIKE_FORMAT = /Width ?\/ ?Height ?:|ioctl: VIDIOC_/i;

/** Uses text that was pasted or dropped outside the text area. Invalid text leaves the current format unchanged. */
function useFormatText({ actions, notify }: Viewer, text: string): void {
  try {
    parseDescription(text);
    actions.paste(text);
    byId('paste', HTMLDetailsElement).open = true;
  } catch (error) {
    notify(messageOf(error));
  }
}

/** Returns a file's content if it is text, or undefined if the file holds frames. */
async function readIfText(file: File): Promise<string | undefined> {
  const text = file.size > MAX_TEXT_BYTES ? '' : normalizeText(new Uint8Array(await file.arrayBuffer()));
  return isTextName(file.name) || LOOKS_LIKE_FORMAT.test(text) ? text : undefined;
}

/** Opens local files, which may include both raw dumps and the text files that describe them. */
async function openLocalFiles(viewer: Viewer, pendingFiles: Promise<File[]>, side?: Side): Promise<void> {
  try {
    const dumps: File[] = [];
    const texts = new Map<string, string>();
    // Read the files one at a time, because a folder may hold thousands.
    for (const file of await pendingFiles) {
      const text = await readIfText(file);
      if (text === undefined) dumps.push(file);
      else texts.set(file.name, text);
    }
    const names = { dumps: dumps.map(({ name }) => name), texts: [...texts.keys()] };
    const open = async (file: File) => {
      const description = await findDescription(file.name, names, async (name) => texts.get(name) ?? '');
      return fileSource(file.name, blobSource(file), { description });
    };
    const [firstText] = texts.values();
    if (dumps.length > 0)
      viewer.actions.openFiles(
        dumps.map((file) => ({ name: file.name, served: false, open: () => open(file) })),
        side,
      );
    else if (firstText !== undefined) useFormatText(viewer, firstText);
    else viewer.notify('The folder has no files, apart from hidden ones and subfolders.');
  } catch (error) {
    viewer.notify(`Nothing was opened. ${messageOf(error)}`);
  }
}

export function handleFileInput(viewer: Viewer): void {
  for (const id of ['file', 'folder', 'right-file']) {
    const chooser = byId(id, HTMLInputElement);
    chooser.addEventListener('change', () => {
      void openLocalFiles(viewer, chosenFiles(chooser), id === 'right-file' ? 'right' : 'left');
      // Reset the input, so that choosing the same file again after it was rewritten still fires `change`.
      chooser.value = '';
    });
  }

  const onPasteOrDrop = (event: Event, transfer: DataTransfer | null) => {
    const files = [...(transfer?.files ?? [])];
    const text = transfer?.getData('text/plain') ?? '';
    const { target } = event;
    const isForTextField =
      target instanceof HTMLTextAreaElement || (target instanceof HTMLInputElement && !LOOKS_LIKE_FORMAT.test(text));
    if (files.length === 0 && (isForTextField || !text.trim())) return;
    event.preventDefault();
    if (transfer && files.length > 0) void openLocalFiles(viewer, droppedFiles(transfer));
    else useFormatText(viewer, text);
  };
  const showDropTarget = (isShown: boolean) => document.body.classList.toggle('dropping', isShown);
  document.addEventListener('paste', (event) => onPasteOrDrop(event, event.clipboardData));
  document.addEventListener('dragover', (event) => {
    event.preventDefault();
    showDropTarget(true);
  });
  document.addEventListener('dragleave', () => showDropTarget(false));
  document.addEventListener('drop', (event) => {
    showDropTarget(false);
    onPasteOrDrop(event, event.dataTransfer);
  });
}
