import { blobSource, MAX_TEXT_BYTES, parseFormatText, plainText, settlePacking } from '../../src/sources/index.js';
import { openFile, switchSource } from '../session/actions.js';
import { messageOf, type Viewer } from '../session/session.js';
import { fileSource } from '../sources/file.js';
import { printHints } from '../state/texts.js';
import { byId } from './dom.js';

const LOOKS_LIKE_FORMAT = /Width ?\/ ?Height ?:|ioctl: VIDIOC_/i;
const STILL_PASTED = 'The pasted text is used for this file too. Clear it if it describes another.';

function readTextArea(viewer: Viewer): void {
  const { value } = byId('format-text', HTMLTextAreaElement);
  try {
    const settled = value.trim() ? settlePacking(parseFormatText(value)) : undefined;
    const pasted = settled && printHints(settled.format);
    viewer.set({ pasted, pasteProblem: undefined, picked: undefined });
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
  const text = plainText(bytes);
  return /\.txt$/i.test(file.name) || LOOKS_LIKE_FORMAT.test(text) ? text : undefined;
}

/** A dump and its description may come together. */
async function takeFiles(viewer: Viewer, files: File[]): Promise<void> {
  try {
    const texts = await Promise.all(files.map(textOf));
    const [dump, ...others] = files.filter((_, index) => texts[index] === undefined);
    const text = texts.find((each) => each !== undefined);
    const { file: last, pasted } = viewer.now;
    if (dump) openFile(viewer, await fileSource(dump.name, blobSource(dump)));
    if (text !== undefined) takeText(viewer, text);
    else if (dump && pasted && last && last.name !== dump.name) viewer.set({ notice: STILL_PASTED });
    if (dump && others.length > 0) viewer.set({ notice: `One file is shown at a time: this is ${dump.name}.` });
  } catch (error) {
    viewer.set({ notice: `The file could not be read: ${messageOf(error)}` });
  }
}

/** Takes files and v4l2-ctl's text, whether chosen, dropped, pasted or typed. */
export function acceptInput(viewer: Viewer): void {
  const chooser = byId('file', HTMLInputElement);
  chooser.addEventListener('change', () => {
    void takeFiles(viewer, [...(chooser.files ?? [])]);
    // So that the same file, written anew, can be chosen again.
    chooser.value = '';
  });
  byId('format-text').addEventListener('input', () => readTextArea(viewer));

  const take = (event: Event, transfer: DataTransfer | null) => {
    const [files, text] = [[...(transfer?.files ?? [])], transfer?.getData('text/plain') ?? ''];
    const { target } = event;
    const intoBox =
      target instanceof HTMLTextAreaElement || (target instanceof HTMLInputElement && !LOOKS_LIKE_FORMAT.test(text));
    if (files.length === 0 && (intoBox || !text.trim())) return;
    event.preventDefault();
    if (files.length > 0) void takeFiles(viewer, files);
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
