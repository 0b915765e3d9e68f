// Reads frames from the file on the right side of the split view, when two files are compared.

import { describeValue } from '../../src/settings/index.js';
import type { FrameSequence, Source } from '../sources/source.js';
import { type Fix, sameFix, toListedFinding } from '../state/fixes.js';
import { inheritSettings } from '../state/inherit.js';
import { type LayeredSettings, mergeSettings, resolveLayers, withFixes } from '../state/layers.js';
import {
  FORMAT_AND_SIZE_NAMES,
  pick,
  type SettingStrings,
  SOURCE_SETTING_NAMES,
  serializeSettings,
} from '../state/setting-strings.js';
import { entryNamed } from './files.js';
import { messageOf, type Session, type Viewer } from './session.js';

const ONLY_FILES_MESSAGE = 'Only a file can be compared with another file.';

/**
 * Returns the right file's settings. It inherits the left file's, except where its own header or name or the right
 * side's settings override them.
 */
function declaredForRight(
  { activeSource, declared, rightSettings = {} }: Session,
  { settingLayers, file }: Source,
): LayeredSettings {
  const leftHeader = activeSource?.file?.hasHeader && !file?.hasHeader ? activeSource.file.declaredFormat : {};
  const left = { ...leftHeader, ...declared?.settingStrings, ...pick(leftHeader, SOURCE_SETTING_NAMES) };
  const fileInfo = file && {
    ...file,
    declaredFormat: { ...file.declaredFormat, ...pick(rightSettings, FORMAT_AND_SIZE_NAMES) },
  };
  const inherited = fileInfo ? inheritSettings(left, activeSource?.file, fileInfo) : left;
  return {
    settingStrings: mergeSettings(resolveLayers({ ...settingLayers, user: inherited }).settingStrings, rightSettings),
    origins: {},
  };
}

/**
 * For each frame on the left, reads the right file's frame with the same index. The two frames are published as a pair,
 * so that neither side runs ahead.
 */
export function runRightSource(viewer: Viewer): void {
  let opened: { rightSource: Source; layoutKey: string; sequence: Promise<FrameSequence> } | undefined;
  let cachedAnalysis: { rightSource: Source; inputKey: string; neededFixes: Promise<Fix[]> } | undefined;
  let isReading = false;
  let needsRerun = false;

  /**
   * Returns the right file's settings, plus each of the left side's fixes that the right file needs too. A fix is
   * skipped if the user has set one of its settings for the right side.
   */
  async function settingsWithSharedFixes(session: Session, rightSource: Source): Promise<SettingStrings> {
    const declared = declaredForRight(session, rightSource);
    if (!session.fixes?.length || !rightSource.analyze) return declared.settingStrings;
    const inputKey = serializeSettings(declared.settingStrings);
    if (rightSource !== cachedAnalysis?.rightSource || inputKey !== cachedAnalysis.inputKey) {
      const neededFixes = rightSource
        .analyze(declared.settingStrings, 0)
        .then(({ findings }) => findings.map((finding) => toListedFinding(finding, {})));
      cachedAnalysis = { rightSource, inputKey, neededFixes };
    }
    const neededFixes = await cachedAnalysis.neededFixes;
    const isShared = (fix: Fix) =>
      neededFixes.some((needed) => sameFix(needed, fix)) &&
      !Object.keys(fix.settingStrings).some((name) => session.rightSettings?.[name]);
    return withFixes(declared, session.fixes.filter(isShared)).settingStrings;
  }

  async function readPair(session: Session): Promise<Session['framePair']> {
    const { sourceFrame: left, rightSource, rightFile, activeSource } = session;
    if (!left || rightFile === undefined) return undefined;
    if (!entryNamed(session, rightFile))
      return { problem: `${describeValue(rightFile)} is not open. Drop the file here.` };
    if (!activeSource?.openFrames) return { problem: ONLY_FILES_MESSAGE };
    if (!rightSource) return undefined;
    try {
      const settingStrings = await settingsWithSharedFixes(session, rightSource);
      const layoutSettings = pick(settingStrings, SOURCE_SETTING_NAMES);
      const layoutKey = JSON.stringify(layoutSettings);
      if (rightSource !== opened?.rightSource || layoutKey !== opened.layoutKey) {
        opened = {
          rightSource,
          layoutKey,
          sequence: rightSource.openFrames?.(layoutSettings) ?? Promise.reject(new Error(ONLY_FILES_MESSAGE)),
        };
      }
      const sequence = await opened.sequence;
      // A shorter file stays at its last frame, so that a still picture can be compared with a clip.
      const index = Math.min(left.index, sequence.frameCount - 1);
      return { left, right: { ...(await sequence.frame(index)), index }, settingStrings };
    } catch (error) {
      return { problem: messageOf(error) };
    }
  }

  viewer.watch(
    ['sourceFrame', 'rightSource', 'rightFile', 'rightSettings', 'resolved', 'files'],
    async ({ sourceFrame, rightFile }) => {
      if (!sourceFrame || rightFile === undefined) viewer.set({ framePair: undefined });
      needsRerun = true;
      if (isReading) return;
      for (isReading = true; needsRerun; ) {
        needsRerun = false;
        const session = viewer.state;
        const framePair = await readPair(session);
        const isCurrent =
          session.file === viewer.state.file &&
          session.rightFile === viewer.state.rightFile &&
          viewer.state.sourceFrame;
        viewer.set({ framePair: isCurrent ? framePair : undefined });
      }
      isReading = false;
    },
  );
}
