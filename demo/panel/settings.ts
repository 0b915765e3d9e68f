import { setSetting } from '../session/actions.js';
import { selectedSide, userSettingsOf, type Viewer } from '../session/session.js';
import type { Origin } from '../state/layers.js';
import { FILE_SETTING_NAMES, omit, toSettingStrings } from '../state/setting-strings.js';
import { arrangeChildren, byId, onClick, setPressed, setText } from '../ui/dom.js';
import { CONTROLS, type ControlSpec, createControl } from './control.js';
import { effectiveSettings } from './effective-settings.js';

const ORIGIN_LABELS: Record<Origin, string> = {
  finding: 'finding',
  user: 'set',
  pasted: 'pasted',
  flag: 'flag',
  name: 'file name',
  guess: 'guess',
};

/** The test scene has a second control for the chroma siting, next to the control for its true siting. */
const ASSUMED_SITING: Partial<ControlSpec> = { name: 'assumed-siting', label: 'Assumed siting' };

/** Shows a control for every setting, with its effective value and the origin of that value. */
export function showSettings(viewer: Viewer): void {
  const controls = CONTROLS.map((setting) => {
    const commit = (text: string) => setSetting(viewer, setting.name, text);
    const duplicate =
      setting.name === 'chroma-siting' ? createControl({ ...setting, ...ASSUMED_SITING }, commit) : undefined;
    if (duplicate) byId('assumed-siting').append(duplicate.row);
    return { setting, duplicate, ...createControl(setting, commit) };
  });
  onClick('side-left', () => viewer.set({ side: 'left' }));
  onClick('side-right', () => viewer.set({ side: 'right' }));

  viewer.watch(['settings', 'rightSettings', 'rightFile', 'side', 'resolved', 'plans', 'playback'], (session) => {
    const side = selectedSide(session);
    const plan = session.plans?.[side];
    const fixedNames = session.fixes?.flatMap(({ settingStrings }) => Object.keys(settingStrings)) ?? [];
    const userValues = (side === 'right' && session.rightSettings) || omit(session.settings, fixedNames);
    const requested = side === 'right' ? userValues : userSettingsOf(session);
    const ineffectiveLabels: string[] = [];
    const values = effectiveSettings(session, side);
    const leftValues = side === 'right' ? effectiveSettings(session, 'left') : values;
    const frameSettings =
      session.sourceFrame && session.source !== 'scene' ? toSettingStrings(session.sourceFrame.frame) : {};
    const frameOrigin = session.activeSource?.live ? 'stream' : 'file';
    const groups = new Map<string, HTMLElement[]>([['unused', []]]);

    for (const { setting, duplicate, row, show } of controls) {
      const { name, group, applies } = setting;
      const declaredOrigin = session.resolved?.origins[name];
      let origin = 'default';
      if (side === 'right') {
        if (values[name] === leftValues[name]) origin = 'as left';
        else if (session.rightFile !== undefined) origin = 'its file';
      } else if (declaredOrigin) origin = ORIGIN_LABELS[declaredOrigin];
      else if (name in frameSettings) origin = frameOrigin;
      const disabled =
        FILE_SETTING_NAMES.includes(name) &&
        ((side === 'right' && session.rightFile === undefined) ||
          session.activeSource?.live === true ||
          (session.source === 'scene' && name !== 'frame-rate'));
      const hasEffect = !plan || (applies?.(plan) ?? true);
      const isIneffective = !hasEffect && name in requested;
      if (isIneffective) ineffectiveLabels.push(setting.label);
      const controlState = { userValue: userValues[name], value: values[name], origin, disabled, isIneffective };
      show(controlState);
      duplicate?.show(controlState);
      const targetGroup = hasEffect || isIneffective ? group : 'unused';
      groups.set(targetGroup, [...(groups.get(targetGroup) ?? []), row]);
    }
    for (const [group, rows] of groups) arrangeChildren(byId(`group-${group}`), rows);
    const verb = ineffectiveLabels.length === 1 ? 'has' : 'have';
    const names = new Intl.ListFormat('en-GB').format(ineffectiveLabels);
    setText(byId('idle'), names && `${names} ${verb} no effect on this ${plan?.format.info.name} frame.`);

    byId('sides').hidden = !session.rightSettings;
    setPressed(byId('side-left'), side === 'left');
    setPressed(byId('side-right'), side === 'right');
  });
}
