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
const PASTED_TEXT_REUSED = 'The pasted text is used for this file too. Clear it if it describes another.';
const SEVERAL_DESCRIPTIONS = 'Several text files came with these, and none was used. Drop the one that describes them.';

function readTextArea(viewer: Viewer): void {
  const { value } = byId('format-text', HTMLTextAreaElement);
  try {
    const inferred = value.trim() ? inferPacking(parseFormatText(value)) : undefined;
    const pasted = inferred && toSettingStrings(inferred.format);
    // A file that comes with its description has no need of another's settings.
    viewer.set({
      pasted,
      pasteProblem: undefined,
      pickedGuess: undefined,
      autoGuess: undefined,
      isNewSource: false,
      isEditedSinceAnalysis: false,
    });
    // The text describes a file, and the next thing to do is to open one.
    if (pasted && viewer.state.source !== 'file') switchSource(viewer, 'file');
    viewer.set({ notice: inferred?.notes[0] });
  } catch (error) {
    viewer.set({ pasted: undefined, pasteProblem: messageOf(error) });
  }
}

/** Text from outside the text area. Text that is no format leaves the one in use alone. */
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

/** A file's text if it is a description, as opposed to frames. */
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

/** Dumps and their description may come together. */
async function openLocalFiles(viewer: Viewer, pendingFiles: Promise<File[]>): Promise<void> {
  try {
    const dumps: File[] = [];
    const descriptions: string[] = [];
    // One by one, since a folder may have thousands.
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

/** Takes files, folders and v4l2-ctl's text, whether chosen, dropped, pasted or typed. */
export function handleFileInput(viewer: Viewer): void {
  for (const chooser of [byId('file', HTMLInputElement), byId('folder', HTMLInputElement)]) {
    chooser.addEventListener('change', () => {
      void openLocalFiles(viewer, chosenFiles(chooser));
      // So that the same file, written anew, can be chosen again.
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
