// The source for a file, whether the command serves it or the user dropped it on the page.

import type { ByteSource } from '../../src/readers/index.js';
import { type ClipFrame, openClip, readHintsFromName } from '../../src/readers/index.js';
import { parseSettingStrings, type SettingStrings, toSettingStrings } from '../state/setting-strings.js';
import { fingerprintOf } from './fingerprint.js';
import { guessesFor } from './guesses.js';
import { playSequence } from './player.js';
import type { CommandLineSettings, FrameSequence, Source } from './source.js';
import { runInWorker } from './worker-client.js';

function toSourceFrame({ frame, fileOffsets }: ClipFrame) {
  return { frame, bufferStarts: fileOffsets?.map((offset, plane) => offset - (frame.offsets?.[plane] ?? 0)) };
}

/** Creates a source for a file in any container that the readers support. */
export async function fileSource(name: string, bytes: ByteSource, commandLine?: CommandLineSettings): Promise<Source> {
  const flags = commandLine?.flags ?? {};
  const flagSettings = parseSettingStrings(flags);
  // Errors are ignored here, because an unreadable file reports its error when the source starts.
  const nameInfo = await readHintsFromName(name, bytes, flagSettings).catch(() => undefined);
  // Opening a file without a format succeeds only if the file has a header.
  const header = await openClip(bytes, { skip: flagSettings.skip }).catch(() => undefined);
  const nameSettings = toSettingStrings(nameInfo?.hints ?? {});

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
    settingLayers: { flag: flags, name: nameSettings },
    commandLine,
    file: {
      size: bytes.size,
      declaredFormat: header ? toSettingStrings(header.format) : nameSettings,
      hasHeader: Boolean(header),
    },
    notes: (declared) => nameInfo?.notes(parseSettingStrings(declared)) ?? [],
    openFrames,
    start: async (settingStrings, sink) => playSequence(await openFrames(settingStrings), sink),
    analyze: async (settingStrings, index, signal) => ({
      captureFingerprint: await fingerprintOf(bytes),
      findings: await runInWorker('analyze', { settings: parseSettingStrings(settingStrings), index }, bytes, signal),
    }),
    ...(!header && { guess: (knownSettings, retained) => guessesFor(bytes, knownSettings, retained) }),
  };
}
