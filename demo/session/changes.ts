// Lists the settings that make a source look different from how it would open by itself: those that the user or a link
// changed, and those that were carried over from another source.

import { namesFrom, type Origin } from '../state/layers.js';
import { pick, type SettingStrings } from '../state/setting-strings.js';
import type { Session } from './session.js';
import type { SourceModel } from './source-model.js';

export interface ChangeGroup {
  title: string;
  settings: SettingStrings;
  isCarried: boolean;
  model: SourceModel;
}

function changesOf(model: SourceModel, prefix: string): ChangeGroup[] {
  const declared = model.declared.value;
  const titles: [Origin, string][] = [
    ['carried', `Carried over from ${model.choices.value.carried?.from}`],
    ['picked', 'Picked by you'],
    ['pasted', 'Pasted by you'],
    ['user', 'Set by you'],
  ];
  const fromLink = {
    title: `${prefix}Set by the link, in place of flags or the file’s name`,
    settings: model.linkOverrides.value,
    isCarried: false,
    model,
  };
  const groups = titles.map(([origin, title]) => ({
    title: prefix + title,
    settings: pick(declared.settingStrings, namesFrom(declared, origin)),
    isCarried: origin === 'carried',
    model,
  }));
  return [fromLink, ...groups];
}

/** Returns the changes to the sources on screen, grouped by side and origin. */
export function listChanges({ sources, comparison }: Session): ChangeGroup[] {
  const left = sources.left.value;
  const other = comparison.otherSource.value;
  const overrides = { title: 'Right side only', settings: comparison.overrides.value, isCarried: false, model: left };
  const groups = other
    ? [...changesOf(left, 'Left: '), ...changesOf(other, 'Right: ')]
    : [...changesOf(left, ''), overrides];
  return groups.filter(({ settings }) => Object.keys(settings).length > 0);
}
