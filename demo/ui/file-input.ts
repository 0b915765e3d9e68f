// Handles the files, folders and v4l2-ctl output that the user chooses, drops, pastes or types.

import { blobSource, inferPacking, MAX_TEXT_BYTES, normalizeText, parseFormatText } from '../../src/readers/index.js';
import { openFiles } from '../session/files.js';
import { switchSource } from '../session/saved-sources.js';
import { messageOf, type Viewer } from '../session/session.js';
import { fileSource } from '../sources/file.js';
import type { SourceEntry } from '../sources/source.js';
import { toSettingStrings } from '../state/setting-strings.js';
import { byId } from './dom.js';
import { chosenFiles, droppedFiles } from './local-files.js';

const LOOKS_LIKE_FORMAT = /Width ?\/ ?Height ?:|ioctl: VIDIOC_/i;
const PASTED_TEXT_REUSED = 'The pasted text is used for this file too. Clear it if it describes a different file.';
const SEVERAL_DESCRIPTIONS =
  'Several text files were included, so none was used. Drop only the one that describes the raw files.';

function readTextArea(viewer: Viewer): void {
  const { value } = byId('format-text', HTMLTextAreaElement);
  try {
    const inferred = value.trim() ? inferPacking(parseFormatText(value)) : undefined;
    const pasted = inferred && toSettingStrings(inferred.format);
    // Clearing `isNewSource` stops a file that came with its own description from inheriting another file's settings.
    viewer.set({
      pasted,
      pasteProblem: undefined,
      pickedGuess: undefined,
      autoGuess: undefined,
      isNewSource: false,
      isEditedSinceAnalysis: false,
    });
    // The text describes a file, so switch to the file source, which prompts the user to open one.
    if (pasted && viewer.state.source !== 'file') switchSource(viewer, 'file');
    viewer.set({ notice: inferred?.notes[0] });
  } catch (error) {
    viewer.set({ pasted: undefined, pasteProblem: messageOf(error) });
  }
}

/** Uses text that was pasted or dropped outside the text area. Invalid text leaves the current format unchanged. */
function useFormatText(viewer: Viewer, text: string): void {
  try {
    parseFormatText(text);
  } catch (error) {
    viewer.set({ notice: messageOf(error) });
    return;
  }
  byId('format-text', HTMLTextAreaElement).value = text;
  byId('paste', HTMLDetailsElement).open = true;
  readTextArea(viewer);
}

/** Returns a file's content if it is a text description of a format, or undefined if the file holds frames. */
async function readDescription(file: File): Promise<string | undefined> {
  if (file.size > MAX_TEXT_BYTES) return undefined;
  const bytes = new Uint8Array(await file.arrayBuffer());
  const text = normalizeText(bytes);
  return /\.txt$/i.test(file.name) || LOOKS_LIKE_FORMAT.test(text) ? text : undefined;
}

const entryFor = (file: File): SourceEntry => ({
  name: file.name,
  served: false,
  open: () => fileSource(file.name, blobSource(file)),
});

/** Opens local files, which may include both raw dumps and a text file that describes them. */
async function openLocalFiles(viewer: Viewer, pendingFiles: Promise<File[]>): Promise<void> {
  try {
    const dumps: File[] = [];
    const descriptions: string[] = [];
    // Read the files one at a time, because a folder may hold thousands.
    for (const file of await pendingFiles) {
      const text = await readDescription(file);
      if (text === undefined) dumps.push(file);
      else descriptions.push(text);
    }
    const { file: previousFile, pasted } = viewer.state;
    if (dumps.length > 0) openFiles(viewer, dumps.map(entryFor));
    if (descriptions.length > 1 && dumps.length > 1) viewer.set({ notice: SEVERAL_DESCRIPTIONS });
    else if (descriptions[0] !== undefined) useFormatText(viewer, descriptions[0]);
    else if (dumps.length === 0)
      viewer.set({ notice: 'The folder has no files, apart from hidden ones and subfolders.' });
    else if (pasted && previousFile !== undefined && previousFile !== viewer.state.file)
      viewer.set({ notice: PASTED_TEXT_REUSED });
  } catch (error) {
    viewer.set({ notice: `Nothing was opened. ${messageOf(error)}` });
  }
}

export function handleFileInput(viewer: Viewer): void {
  for (const chooser of [byId('file', HTMLInputElement), byId('folder', HTMLInputElement)]) {
    chooser.addEventListener('change', () => {
      void openLocalFiles(viewer, chosenFiles(chooser));
      // Reset the input, so that choosing the same file again after it was rewritten still fires `change`.
      chooser.value = '';
    });
  }
  byId('format-text').addEventListener('input', () => readTextArea(viewer));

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
