import { setSetting } from '../session/actions.js';
import { sideInUse, type Viewer } from '../session/session.js';
import type { Origin } from '../state/layers.js';
import { FILE_NAMES, printHints } from '../state/texts.js';
import { arrange, byId, onClick, setPressed } from '../ui/dom.js';
import { CONTROLS, type ControlSpec, createControl } from './control.js';
import { inForce } from './in-force.js';

const ORIGIN_LABELS: Record<Origin, string> = {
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
    const own = (side === 'right' && now.compare) || now.settings;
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
      const shown = { own: own[name], value: values[name], origin, disabled };
      show(shown);
      twin?.show(shown);
      const home = !plan || own[name] || (applies?.(plan) ?? true) ? group : 'unused';
      groups.set(home, [...(groups.get(home) ?? []), row]);
    }
    for (const [group, rows] of groups) arrange(byId(`group-${group}`), rows);

    byId('sides').hidden = !now.compare;
    setPressed(byId('side-left'), side === 'left');
    setPressed(byId('side-right'), side === 'right');
  });
}
