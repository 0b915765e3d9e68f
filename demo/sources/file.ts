// The source for a file, whether the command serves it or the user dropped it on the page.

import type { ByteSource } from '../../src/readers/index.js';
import {
  ARRAY_FILES,
  type ClipFrame,
  detectContainer,
  openClip,
  presentBytesOf,
  readHintsFromName,
} from '../../src/readers/index.js';
import { parseSettingStrings, type SettingStrings, toSettingStrings } from '../state/setting-strings.js';
import { agreesWith, type Description } from './description.js';
import { fingerprintOf } from './fingerprint.js';
import { guessesFor } from './guesses.js';
import { playSequence } from './player.js';
import type { CommandLineSettings, FrameSequence, Source } from './source.js';
import { runInWorker } from './worker-client.js';

function toSourceFrame(clipFrame: ClipFrame) {
  const { frame, fileOffsets } = clipFrame;
  const bufferStarts = fileOffsets?.map((offset, plane) => offset - (frame.offsets?.[plane] ?? 0));
  return { frame, bufferStarts, presentBytes: presentBytesOf(clipFrame) };
}

/** Creates a source for a file in any container that the readers support. */
export async function fileSource(
  name: string,
  bytes: ByteSource,
  { commandLine, description }: { commandLine?: CommandLineSettings; description?: Description | undefined } = {},
): Promise<Source> {
  const flags = commandLine?.flags ?? {};
  const flagSettings = parseSettingStrings(flags);
  // Errors are ignored here, because an unreadable file reports its error when the source starts.
  const nameInfo = await readHintsFromName(name, bytes, flagSettings).catch(() => undefined);
  // Opening a file without a format succeeds only if the file has a header.
  const header = await openClip(bytes, { skip: flagSettings.skip }).catch(() => undefined);
  const container = await detectContainer(bytes, flagSettings.skip).catch(() => 'raw' as const);
  const isArray = container in ARRAY_FILES;
  const nameSettings = toSettingStrings(nameInfo?.hints ?? {});
  const isDescribed = description && !header && agreesWith(description, nameSettings);

  async function openFrames(settingStrings: SettingStrings): Promise<FrameSequence> {
    const clip = await openClip(bytes, parseSettingStrings(settingStrings));
    return {
      frameRate: clip.frameRate,
      get frameCount() {
        return clip.frameCount;
      },
      get frameCountIsExact() {
        return clip.frameCountIsExact;
      },
      get warnings() {
        return clip.warnings;
      },
      frame: (index) => clip.frame(index).then(toSourceFrame),
    };
  }

  return {
    name,
    settingLayers: { flag: flags, name: nameSettings, ...(isDescribed && { description: description.settings }) },
    fingerprint: await fingerprintOf(bytes),
    commandLine,
    file: {
      size: bytes.size,
      declaredFormat: header ? toSettingStrings(header.format) : nameSettings,
      hasHeader: Boolean(header),
      isArray,
    },
    notes: (declared) => nameInfo?.notes(parseSettingStrings(declared)) ?? [],
    openFrames,
    start: async (settingStrings, sink) => playSequence(await openFrames(settingStrings), sink),
    async analyze(settingStrings, index, signal) {
      const settings = parseSettingStrings(settingStrings);
      const clip = await openClip(bytes, settings).catch(() => undefined);
      return runInWorker('analyze', { settings, index: Math.min(index, (clip?.frameCount ?? 1) - 1) }, bytes, signal);
    },
    ...(!header && !isArray && { guess: (known, retained, signal) => guessesFor(bytes, known, retained, signal) }),
  };
}
