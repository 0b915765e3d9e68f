// Turns the session into a link, and a link into the session.

import { action, computed, effect, signal, untracked } from '@preact/signals-core';
import { inheritSettings } from '../state/carry-over.js';
import { choicesFromLink, NO_CHOICES } from '../state/choices.js';
import { mergeSettings } from '../state/layers.js';
import { EMPTY_SOURCE, type Link, type LinkedSource, NOT_ANALYZED, type SourceKind } from '../state/link.js';
import { FORMAT_AND_SIZE_NAMES, pick, SOURCE_SETTING_NAMES } from '../state/setting-strings.js';
import type { Session } from './session.js';
import type { SourceModel } from './source-model.js';

/**
 * In a link that is not complete, the right file is read like the left one, except where its own header or name or the
 * link's `b.` keys say otherwise. It gets those of the left's fixes that it needs too, and no others.
 */
function inheritFromLeft(left: SourceModel, right: SourceModel, { settings: overrides }: LinkedSource): void {
  const leftFile = left.source.value?.file;
  const rightFile = right.source.value?.file;
  const header = leftFile?.hasHeader && !rightFile?.hasHeader ? leftFile.declaredFormat : {};
  const fixedByHeader = leftFile?.isArray ? {} : pick(header, SOURCE_SETTING_NAMES);
  const settings = { ...header, ...left.declared.value.settingStrings, ...fixedByHeader };
  const declaredFormat = { ...rightFile?.declaredFormat, ...pick(overrides, FORMAT_AND_SIZE_NAMES) };
  const inherited = rightFile ? inheritSettings(settings, leftFile, { ...rightFile, declaredFormat }) : settings;
  const accepted = left.fixes.value.filter((fix) => !Object.keys(fix.settingStrings).some((name) => name in overrides));
  right.load({
    ...NO_CHOICES,
    typed: mergeSettings(inherited, overrides),
    fixes: { mode: 'manual', accepted, dismissed: [] },
  });
}

export function createLinks({ sources, view, comparison, pictures, notify }: Session) {
  /** The right side of an incomplete link, until both files are open and it can be given its settings. */
  const pendingRight = signal<{ model: SourceModel; linked: LinkedSource }>();
  effect(() => {
    if (!pendingRight.value) return;
    const { model, linked } = pendingRight.value;
    if (model === comparison.otherSource.value) {
      if (sources.left.value.phase.value.name !== 'ready' || !model.source.value) return;
      untracked(() => inheritFromLeft(sources.left.value, model, linked));
    }
    pendingRight.value = undefined;
  });

  return {
    /** The link that restores the current state. It is undefined while a source's settings are not known yet. */
    current: computed((): Link | undefined => {
      const left = sources.left.value;
      const other = comparison.otherSource.value;
      const isOpening = [left, other].some((model) => model?.phase.value.name === 'opening');
      if (isOpening || pendingRight.value) return undefined;
      const right = other?.link.value ?? { ...EMPTY_SOURCE, settings: comparison.overrides.value };
      const hasAllSettings = left.source.value !== undefined || left.choices.value.linked !== undefined;
      return {
        source: left.kind,
        file: left.name,
        isComplete: left.kind === 'file' && hasAllSettings,
        left: left.link.value,
        right: comparison.isOn.value ? right : undefined,
        rightFile: sources.right.value?.name,
        gain: comparison.gain.value,
        split: comparison.split.value,
        trueSiting: sources.trueSiting.value,
        showSites: view.showSites.value,
        fullFrames: view.fullFrames.value,
        ...view.position(),
        channel: pictures.channel.value,
      };
    }),

    /** @param defaultSource The source to show if the link names none. */
    load: action((link: Link, defaultSource: SourceKind = 'scene') => {
      const { isComplete, left, right, rightFile } = link;
      const kind = link.source ?? (link.file === undefined ? defaultSource : 'file');
      // The receiver's copy may have another name. If the viewer has only one file, the link must be meant for it.
      const [only, ...others] = sources.files.value;
      const substitute = isComplete && others.length === 0 && only?.name !== rightFile ? only?.name : undefined;
      sources.select(kind, substitute ?? link.file ?? sources.lastFile.value);
      const isSubstituted = substitute !== undefined && link.file !== undefined && substitute !== link.file;
      notify(isSubstituted ? `This link was made for ${link.file}, and is applied to ${substitute}.` : undefined);

      // Fixes are applied automatically for a bare link. A link that has settings but no `examined` key gets only
      // the fixes that it lists.
      const isBare = !link.source && Object.keys({ ...left.settings, ...right?.settings, ...left.fixes }).length === 0;
      const analysisKey = left.analysisKey ?? (isBare ? NOT_ANALYZED : undefined);
      sources.left.value.load(choicesFromLink({ ...left, analysisKey }, isComplete));
      sources.setTrueSiting(link.trueSiting);
      view.load(link);

      comparison.close();
      pendingRight.value = undefined;
      if (!right) return;
      comparison.open({ file: rightFile, overrides: right.settings });
      const other = comparison.otherSource.value;
      if (other) {
        comparison.open({ file: rightFile });
        other.load(choicesFromLink(right, isComplete));
        if (!isComplete) pendingRight.value = { model: other, linked: right };
      }
      comparison.setTarget('both');
      comparison.moveDivider(link.split);
      comparison.setGain(link.gain);
    }),
  };
}
