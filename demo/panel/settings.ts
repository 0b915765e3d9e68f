import { setSetting } from '../session/actions.js';
import { ownTexts, sideInUse, type Viewer } from '../session/session.js';
import type { Origin } from '../state/layers.js';
import { FILE_NAMES, omit, printHints } from '../state/setting-strings.js';
import { arrange, byId, onClick, setPressed, setText } from '../ui/dom.js';
import { CONTROLS, type ControlSpec, createControl } from './control.js';
import { inForce } from './in-force.js';

const ORIGIN_LABELS: Record<Origin, string> = {
  finding: 'finding',
  user: 'set',
  pasted: 'pasted',
  flag: 'flag',
  name: 'file name',
  guess: 'guess',
};

/** The chroma siting again, beside the scene's true one. */
const ASSUMED: Partial<ControlSpec> = { name: 'assumed-siting', label: 'Assumed siting' };

/** The controls for every setting. */
export function showSettings(viewer: Viewer): void {
  const controls = CONTROLS.map((setting) => {
    const commit = (text: string) => setSetting(viewer, setting.name, text);
    const twin = setting.name === 'chroma-siting' ? createControl({ ...setting, ...ASSUMED }, commit) : undefined;
    if (twin) byId('assumed-siting').append(twin.row);
    return { setting, twin, ...createControl(setting, commit) };
  });
  onClick('side-left', () => viewer.set({ side: 'left' }));
  onClick('side-right', () => viewer.set({ side: 'right' }));

  viewer.watch(['settings', 'compare', 'compareFile', 'side', 'resolved', 'plans', 'playback'], (now) => {
    const side = sideInUse(now);
    const plan = now.plans?.[side];
    const mended = now.mends?.flatMap(({ texts }) => Object.keys(texts)) ?? [];
    const own = (side === 'right' && now.compare) || omit(now.settings, mended);
    const asked = side === 'right' ? own : ownTexts(now);
    const idle: string[] = [];
    const values = inForce(now, side);
    const left = side === 'right' ? inForce(now, 'left') : values;
    const stated = now.shot && now.source !== 'scene' ? printHints(now.shot.frame) : {};
    const stater = now.active?.live ? 'stream' : 'file';
    const groups = new Map<string, HTMLElement[]>([['unused', []]]);

    for (const { setting, twin, row, show } of controls) {
      const { name, group, applies } = setting;
      const said = now.resolved?.origins[name];
      const onRight = values[name] === left[name] ? 'as left' : now.compareFile === undefined ? 'default' : 'its file';
      const origin = side === 'right' ? onRight : said ? ORIGIN_LABELS[said] : name in stated ? stater : 'default';
      const disabled =
        FILE_NAMES.includes(name) &&
        ((side === 'right' && now.compareFile === undefined) ||
          now.active?.live === true ||
          (now.source === 'scene' && name !== 'frame-rate'));
      const hasEffect = !plan || (applies?.(plan) ?? true);
      const isIdle = !hasEffect && name in asked;
      if (isIdle) idle.push(setting.label);
      const shown = { own: own[name], value: values[name], origin, disabled, isIdle };
      show(shown);
      twin?.show(shown);
      const home = hasEffect || isIdle ? group : 'unused';
      groups.set(home, [...(groups.get(home) ?? []), row]);
    }
    for (const [group, rows] of groups) arrange(byId(`group-${group}`), rows);
    const verb = idle.length === 1 ? 'has' : 'have';
    const names = new Intl.ListFormat('en-GB').format(idle);
    setText(byId('idle'), names && `${names} ${verb} no effect on this ${plan?.format.info.name} frame.`);

    byId('sides').hidden = !now.compare;
    setPressed(byId('side-left'), side === 'left');
    setPressed(byId('side-right'), side === 'right');
  });
}
