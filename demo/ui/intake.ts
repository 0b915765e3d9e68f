import { blobSource, inferPacking, MAX_TEXT_BYTES, normalizeText, parseFormatText } from '../../src/readers/index.js';
import { openFiles } from '../session/files.js';
import { switchSource } from '../session/memory.js';
import { messageOf, type Viewer } from '../session/session.js';
import { fileSource } from '../sources/file.js';
import type { Entry } from '../sources/source.js';
import { printHints } from '../state/setting-strings.js';
import { byId } from './dom.js';
import { chosenFiles, droppedFiles } from './local-files.js';

const LOOKS_LIKE_FORMAT = /Width ?\/ ?Height ?:|ioctl: VIDIOC_/i;
const STILL_PASTED = 'The pasted text is used for this file too. Clear it if it describes another.';
const MANY_TEXTS = 'Several text files came with these, and none was used. Drop the one that describes them.';

function readTextArea(viewer: Viewer): void {
  const { value } = byId('format-text', HTMLTextAreaElement);
  try {
    const settled = value.trim() ? inferPacking(parseFormatText(value)) : undefined;
    const pasted = settled && printHints(settled.format);
    // A file that comes with its description has no need of another's settings.
    viewer.set({
      pasted,
      pasteProblem: undefined,
      picked: undefined,
      guessed: undefined,
      isNew: false,
      isEdited: false,
    });
    // The text describes a file, and the next thing to do is to open one.
    if (pasted && viewer.now.source !== 'file') switchSource(viewer, 'file');
    viewer.set({ notice: settled?.notes[0] });
  } catch (error) {
    viewer.set({ pasted: undefined, pasteProblem: messageOf(error) });
  }
}

/** Text from outside the text area. Text that is no format leaves the one in use alone. */
function takeText(viewer: Viewer, text: string): void {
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
async function textOf(file: File): Promise<string | undefined> {
  if (file.size > MAX_TEXT_BYTES) return undefined;
  const bytes = new Uint8Array(await file.arrayBuffer());
  const text = normalizeText(bytes);
  return /\.txt$/i.test(file.name) || LOOKS_LIKE_FORMAT.test(text) ? text : undefined;
}

const entryFor = (file: File): Entry => ({
  name: file.name,
  served: false,
  open: () => fileSource(file.name, blobSource(file)),
});

/** Dumps and their description may come together. */
async function takeFiles(viewer: Viewer, found: Promise<File[]>): Promise<void> {
  try {
    const dumps: File[] = [];
    const texts: string[] = [];
    // One by one, since a folder may have thousands.
    for (const file of await found) {
      const text = await textOf(file);
      if (text === undefined) dumps.push(file);
      else texts.push(text);
    }
    const { file: last, pasted } = viewer.now;
    if (dumps.length > 0) openFiles(viewer, dumps.map(entryFor));
    if (texts.length > 1 && dumps.length > 1) viewer.set({ notice: MANY_TEXTS });
    else if (texts[0] !== undefined) takeText(viewer, texts[0]);
    else if (dumps.length === 0)
      viewer.set({ notice: 'The folder has no files, apart from hidden ones and subfolders.' });
    else if (pasted && last !== undefined && last !== viewer.now.file) viewer.set({ notice: STILL_PASTED });
  } catch (error) {
    viewer.set({ notice: `Nothing was opened. ${messageOf(error)}` });
  }
}

/** Takes files, folders and v4l2-ctl's text, whether chosen, dropped, pasted or typed. */
export function acceptInput(viewer: Viewer): void {
  for (const chooser of [byId('file', HTMLInputElement), byId('folder', HTMLInputElement)]) {
    chooser.addEventListener('change', () => {
      void takeFiles(viewer, chosenFiles(chooser));
      // So that the same file, written anew, can be chosen again.
      chooser.value = '';
    });
  }
  byId('format-text').addEventListener('input', () => readTextArea(viewer));

  const take = (event: Event, transfer: DataTransfer | null) => {
    const files = [...(transfer?.files ?? [])];
    const text = transfer?.getData('text/plain') ?? '';
    const { target } = event;
    const intoBox =
      target instanceof HTMLTextAreaElement || (target instanceof HTMLInputElement && !LOOKS_LIKE_FORMAT.test(text));
    if (files.length === 0 && (intoBox || !text.trim())) return;
    event.preventDefault();
    if (transfer && files.length > 0) void takeFiles(viewer, droppedFiles(transfer));
    else takeText(viewer, text);
  };
  const showTarget = (shown: boolean) => document.body.classList.toggle('dropping', shown);
  document.addEventListener('paste', (event) => take(event, event.clipboardData));
  document.addEventListener('dragover', (event) => {
    event.preventDefault();
    showTarget(true);
  });
  document.addEventListener('dragleave', () => showTarget(false));
  document.addEventListener('drop', (event) => {
    showTarget(false);
    take(event, event.dataTransfer);
  });
}
