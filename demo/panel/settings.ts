// The panel's sections of settings. Each control shows its effective value, and where that value comes from.

import { effect } from '@preact/signals-core';
import type { SettingHelp } from '../../src/settings/index.js';
import { effectiveSettings } from '../session/effective-settings.js';
import { computedByValue } from '../session/signals.js';
import type { SourceModel } from '../session/source-model.js';
import { withLabel } from '../state/labels.js';
import type { Origin } from '../state/layers.js';
import { FILE_SETTING_NAMES, omit, problemWith, toSettingStrings } from '../state/setting-strings.js';
import { byId, create, onClick, setPressed, setText } from '../ui/dom.js';
import type { Viewer } from '../viewer.js';
import { CONTROLS, createControl } from './control.js';
import { createSliders, SLIDERS } from './sliders.js';

/** The sections, in order. Those that few users need start folded, and a section with nothing to show is hidden. */
const SECTIONS: Record<SettingHelp['group'], { title: string; isOpen: boolean }> = {
  layout: { title: 'Format and size', isOpen: true },
  levels: { title: 'Levels and gains', isOpen: true },
  colour: { title: 'Colour', isOpen: true },
  geometry: { title: 'Rotation and crop', isOpen: false },
  interlacing: { title: 'Interlacing', isOpen: false },
  rendering: { title: 'Rendering', isOpen: false },
  file: { title: 'Offsets and frame rate', isOpen: false },
};

const ORIGIN_LABELS: Record<Origin, string> = {
  finding: 'finding',
  user: 'set',
  pasted: 'pasted',
  carried: 'carried over',
  link: 'link',
  flag: 'flag',
  name: 'file name',
  description: 'text file',
  picked: 'picked',
  guess: 'guess',
};

/** Whether a setting that says where frames are in a file, or how fast they play, means anything for this source. */
function suitsSource(name: string, { kind, source }: SourceModel): boolean {
  if (source.value?.live) return false;
  return name === 'frame-rate' || (kind !== 'scene' && (name === 'skip' || !source.value?.file?.hasHeader));
}

/** Returns what the controls show for the selected side. The result changes only when one of them has to change. */
function createPanelState({ comparison, pictures }: Viewer) {
  return computedByValue(() => {
    const model = comparison.source.value;
    const { settingStrings, origins } = model.resolved.value;
    const { typed, carried } = model.choices.value;
    const picture = pictures.selected.value;
    const isOverriding = comparison.target.value === 'right' && !comparison.otherSource.value;
    const fromFrame = picture && model.kind !== 'scene' ? toSettingStrings(picture.sourceFrame.frame) : {};
    const frameOrigin = model.source.value?.live ? 'stream' : 'file';

    function originOf(name: string): string {
      if (isOverriding) return name in pictures.differences.value.right ? 'default' : 'as left';
      const origin = origins[name];
      if (origin) return ORIGIN_LABELS[origin];
      return name in fromFrame ? frameOrigin : 'default';
    }
    const overridden = Object.keys(origins).filter((name) => origins[name] === 'finding');
    const overrides = isOverriding ? comparison.overrides.value : {};
    return {
      isOverriding,
      userValues: isOverriding ? overrides : omit({ ...carried?.settings, ...typed }, overridden),
      requested: isOverriding ? overrides : model.userSettings.value,
      stated: { ...settingStrings, ...overrides },
      values: { ...settingStrings, ...(picture && effectiveSettings(picture)) },
      origins: Object.fromEntries(CONTROLS.map(({ name }) => [name, originOf(name)])),
    };
  });
}

function showSideChoice({ comparison }: Viewer): void {
  const targets = ['both', 'left', 'right'] as const;
  for (const target of targets) onClick(`side-${target}`, () => comparison.setTarget(target));
  effect(() => {
    byId('sides').hidden = !comparison.isOn.value;
    byId('side-left').hidden = !comparison.otherSource.value;
    for (const target of targets) setPressed(byId(`side-${target}`), comparison.target.value === target);
  });
}

export function showSettings(viewer: Viewer): void {
  const { comparison, pictures, actions } = viewer;
  const controls = CONTROLS.map((spec) => {
    const commit = (text: string) => actions.setSetting(spec.name, text);
    const control = createControl(spec, commit);
    const sliderSpec = SLIDERS[spec.name];
    const sliders = sliderSpec && createSliders(spec.name, sliderSpec, commit);
    control.row.append(...(sliders?.elements ?? []));
    return { ...spec, ...control, sliders };
  });
  const sections = Object.entries(SECTIONS).map(([group, { title, isOpen }]) => {
    const rows = controls.filter((control) => control.group === group).map(({ row }) => row);
    const badge = create('span', { className: 'badge' });
    return { rows, badge, element: create('details', { open: isOpen }, create('summary', {}, title, badge), ...rows) };
  });
  byId('settings').append(...sections.map(({ element }) => element));
  showSideChoice(viewer);

  const state = createPanelState(viewer);
  effect(() => {
    const { isOverriding, userValues, requested, stated, values, origins } = state.value;
    const plan = pictures.plans[comparison.side.value].value ?? pictures.plans.left.value;
    const ineffectiveLabels: string[] = [];
    for (const { name, label, applies, row, show, sliders } of controls) {
      const suitsFormat = !applies || (plan !== undefined && applies(plan));
      const isIneffective = plan !== undefined && !suitsFormat && name in requested;
      if (isIneffective) ineffectiveLabels.push(label);
      const isUseful = FILE_SETTING_NAMES.includes(name)
        ? !isOverriding && suitsSource(name, comparison.source.value)
        : suitsFormat;
      // A setting that has been made stays visible, so that the user can clear it.
      row.hidden = !isUseful && !(name in requested);
      const note =
        withLabel(problemWith(name, userValues[name]) ?? '') || (isIneffective ? 'No effect on this frame' : '');
      show({ userValue: userValues[name], value: values[name], origin: origins[name] ?? '', note });
      if (plan) sliders?.show(values[name], stated[name] === 'auto', plan);
    }
    for (const { rows, badge, element } of sections) {
      element.hidden = rows.every((row) => row.hidden);
      const count = rows.filter((row) => row.classList.contains('set')).length;
      setText(badge, count > 0 ? `${count} set` : '');
    }
    const verb = ineffectiveLabels.length === 1 ? 'has' : 'have';
    const names = new Intl.ListFormat('en-GB').format(ineffectiveLabels);
    setText(
      byId('ineffective-settings'),
      names && `${names} ${verb} no effect on this ${plan?.format.info.name} frame.`,
    );
  });
}
