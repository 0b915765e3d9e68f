// The user's actions that involve several parts of the session, or both sides of a comparison.

import { action } from '@preact/signals-core';
import { type FramePoint, grayPatchGains, prepareFrame } from '../../src/analysis/inspect/index.js';
import type { SourceEntry } from '../sources/source.js';
import { NO_CHOICES } from '../state/choices.js';
import { type Fix, hasCode, type ListedFinding } from '../state/fixes.js';
import { EMPTY_LINK, type Position, type SourceKind } from '../state/link.js';
import type { SettingStrings } from '../state/setting-strings.js';
import { rounded } from './effective-settings.js';
import { parseFrameSettings } from './picture.js';
import type { Session } from './session.js';
import { messageOf, until } from './signals.js';

/** The initial gain of the difference picture. It makes a difference of a few code values visible. */
const DEFAULT_GAIN = 8;

export type Actions = ReturnType<typeof createActions>;

export function createActions({ sources, view, comparison, frames, pictures, notify }: Session) {
  /** All files share one position, so that stepping through them shows the same place in each. */
  const positions = new Map<SourceKind, Position>();

  /** The other file, if the controls are set to change both. */
  const alsoChanged = () => (comparison.target.value === 'both' ? comparison.otherSource.value : undefined);

  const selectSource = action((kind: SourceKind, name?: string) => {
    const previous = sources.left.value.kind;
    if (kind !== previous) {
      positions.set(previous, view.position());
      view.moveTo(positions.get(kind) ?? { pausedFrame: view.pausedFrame.value === undefined ? undefined : 0 });
      comparison.close();
    }
    sources.select(kind, name);
  });

  const setSetting = action((name: string, text: string) => {
    const isOverride = comparison.target.value === 'right' && !comparison.otherSource.value;
    comparison.override(name, isOverride ? text : '');
    if (isOverride) return;
    comparison.source.value.set(name, text);
    alsoChanged()?.set(name, text);
  });

  /** Resolves once the left side has a full frame with the source's original samples. */
  async function ensureFullFrame(): Promise<void> {
    if (frames.left.peek()?.reduction) await frames.playback.peek()?.fetchFullFrame?.();
  }

  return {
    selectSource,
    setSetting,
    ensureFullFrame,

    /** Adds files to the list, and shows the first of them on `side`. */
    openFiles: action((entries: readonly SourceEntry[], side: 'left' | 'right' = 'left') => {
      const wasWaiting = sources.isWaitingForFile.value;
      const names = sources.addLocal(entries);
      if (side === 'right') return comparison.open({ file: names[0] });
      // A new version of the right side's file stays on the right.
      const first = names.find((name) => name !== sources.right.value?.name);
      if (first !== undefined && !wasWaiting) selectSource('file', first);
    }),

    /** Moves by `count` places in the list of files, wrapping around at either end. */
    stepFiles: action((count: number) => {
      const files = sources.files.value;
      const index = files.findIndex(({ name }) => name === sources.lastFile.value);
      const next = files.at(index < 0 ? 0 : (index + (sources.left.value.kind === 'file' ? count : 0)) % files.length);
      if (next) selectSource('file', next.name);
    }),

    /** Uses `v4l2-ctl` output as the format of the file in the panel. On a built-in source, it waits for a file. */
    paste: action((text: string) => {
      if (sources.left.value.kind !== 'file') selectSource('file', sources.lastFile.value);
      comparison.source.value.paste(text);
      alsoChanged()?.paste(text);
      notify(comparison.source.value.pasted.value.note);
    }),

    pickGuess: action((guess: SettingStrings) => {
      const model = comparison.source.value;
      const other = alsoChanged();
      model.pickGuess(guess);
      // A guess is made for one file length, so it means nothing for a file of another.
      if (other?.source.value?.guess && other.source.value.file?.size === model.source.value?.file?.size)
        other.pickGuess(guess);
    }),

    applyFindings: action((findings: readonly ListedFinding[]) => {
      comparison.source.value.apply(findings);
      const other = alsoChanged();
      // Each file has a layout of its own, but the same colour fix must go on both, or it would show as a difference.
      const counterpartOf = (finding: ListedFinding): Fix[] =>
        finding.isLayout ? (other?.offered.value.filter(({ code }) => code === finding.code) ?? []) : [finding];
      other?.apply(findings.flatMap(counterpartOf));
    }),

    undoFinding: action((code: string) => {
      for (const model of [comparison.source.value, alsoChanged()])
        if (model && hasCode(model.fixes.value, code)) model.undo(code);
    }),

    /** Forgets every choice for the sources on screen, so that they look as they do when first opened. */
    reset: action(() => {
      for (const model of [sources.left.value, sources.right.value]) model?.load(NO_CHOICES);
      if (comparison.otherSource.value) comparison.setTarget('both');
      else comparison.close();
      notify(undefined);
      view.showChannel(undefined);
      sources.setTrueSiting(EMPTY_LINK.trueSiting);
    }),

    togglePlay: action(() =>
      view.pauseAt(view.pausedFrame.value === undefined ? (frames.left.value?.index ?? 0) : undefined),
    ),

    /** Moves by `count` frames, stopping at the first or last frame, and pauses there. */
    stepFrames: action((count: number) => {
      const timeline = frames.playback.value?.timeline;
      if (!timeline) return;
      const last = timeline.frameCount - 1;
      const current = Math.min(view.pausedFrame.value ?? frames.left.value?.index ?? 0, last);
      view.pauseAt(Math.min(Math.max(current + count, 0), last));
    }),

    nextChannel: action(() => {
      const ids = pictures.channels.value?.map((name) => name.toLowerCase()) ?? [];
      view.showChannel(ids[ids.indexOf(pictures.channel.value ?? '') + 1]);
    }),

    toggleComparison: action(() => (comparison.isOn.value ? comparison.close() : comparison.open())),

    toggleDifference: action(() => {
      if (!comparison.isOn.value) comparison.open();
      comparison.setGain(comparison.gain.value === undefined ? DEFAULT_GAIN : undefined);
    }),

    /**
     * Sets the white balance gains that make the patch around `pixel` neutral. If the patch is unsuitable, the tool
     * stays active so that the user can try another.
     */
    async pickGrey(pixel: FramePoint): Promise<void> {
      try {
        await ensureFullFrame();
        await until(() => comparison.source.value.phase.value.name !== 'analyzing');
        const prepared = pictures.selected.peek()?.prepared;
        if (!prepared) return;
        // The gains are right only if the black level is subtracted first, even if that finding is not applied.
        const levelsFix = comparison.source
          .peek()
          .offered.peek()
          .find(({ code }) => code === 'dark');
        const { levels = prepared.frame.levels } = parseFrameSettings(levelsFix?.settingStrings ?? {});
        const measured = prepareFrame({ ...prepared.frame, levels }, prepared.presentBytes);
        setSetting(
          'white-balance',
          grayPatchGains(measured, pixel)
            .map((gain) => Number(gain.toFixed(3)))
            .join(),
        );
        view.selectTool(undefined);
        const black = rounded(measured.plan.settings.levels.zero);
        notify(
          levelsFix &&
            `The gains allow for a black level of ${black}. Grey will look neutral once you apply the finding about levels.`,
        );
      } catch (error) {
        notify(messageOf(error));
      }
    },
  };
}
