// Saves a picture's frame as a raw file, and finds out what the saved file would lose.

import { signal } from '@preact/signals-core';
import { rawFile } from '../../src/analysis/inspect/index.js';
import { bytesSource } from '../../src/readers/index.js';
import { fileSource } from '../sources/file.js';
import { omit, pick, type SettingStrings, toSettingStrings } from '../state/setting-strings.js';
import { differingSettings } from './effective-settings.js';
import { type Picture, pictureOf } from './picture.js';
import type { Session } from './session.js';
import { until } from './signals.js';
import { createSourceModel } from './source-model.js';

/** These settings can differ in the saved file without changing its picture. */
const INVISIBLE_NAMES = ['offsets', 'backend'];

type RawFile = ReturnType<typeof rawFile>;

/** While several files are listed, the name starts with the source's, so that their frames get different names. */
export const rawFileOf = ({ sources }: Session, { prepared, sourceFrame }: Picture): RawFile =>
  rawFile(prepared, sourceFrame.index, sources.files.peek().length > 1 ? sources.left.peek().name : undefined);

/**
 * Returns the settings of `picture` that its saved file would not open with. The file is opened exactly as the viewer
 * would open it, so the answer allows for the fixes that the viewer applies automatically.
 */
export async function settingsLostBy({ name, bytes }: RawFile, picture: Picture): Promise<SettingStrings> {
  const source = await fileSource(name, bytesSource(bytes));
  const model = createSourceModel(
    'file',
    name,
    signal({ name, served: false, open: async () => source }),
    () => undefined,
  );
  const close = model.open();
  await until(() => model.phase.value.name === 'ready');
  const layout = model.layout.peek() ?? {};
  const { settingStrings } = model.resolved.peek();
  close();
  const frame = await source
    .openFrames?.(layout)
    .then((sequence) => sequence.frame(0))
    .catch(() => undefined);
  // The name states the whole layout, so only a frame that is cut short can fail to open.
  if (!frame) return { partial: 'true' };
  const [lost] = differingSettings(picture, pictureOf({ ...frame, index: 0 }, settingStrings));
  // A setting that was stated is reported as it was stated, so that `auto` is not replaced by rounded numbers.
  return omit({ ...lost, ...pick(toSettingStrings(picture.format), Object.keys(lost)) }, INVISIBLE_NAMES);
}
