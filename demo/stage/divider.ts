import { inForce } from '../panel/in-force.js';
import { showsDifference, type Viewer } from '../session/session.js';
import { byId, setText } from '../ui/dom.js';
import { clamp } from './viewport.js';

const KEY_STEPS: Record<string, number> = { ArrowLeft: -0.02, ArrowRight: 0.02, Home: -1, End: 1 };

/** The split view's divider, and the tags that say how its sides differ. */
export function showDivider(viewer: Viewer): void {
  const screen = byId('screen');
  const handle = byId('handle');
  const moveTo = (share: number) => viewer.set({ split: clamp(share, 0, 1) });

  handle.addEventListener('pointerdown', (event) => handle.setPointerCapture(event.pointerId));
  handle.addEventListener('pointermove', (event) => {
    const { left, width } = screen.getBoundingClientRect();
    if (handle.hasPointerCapture(event.pointerId)) moveTo((event.clientX - left) / width);
  });
  handle.addEventListener('keydown', (event) => {
    const step = KEY_STEPS[event.key];
    if (!step) return;
    event.preventDefault();
    moveTo(viewer.now.split + step);
  });

  viewer.watch(['split'], ({ split }) => {
    screen.style.setProperty('--split', `${100 * split}%`);
    handle.setAttribute('aria-valuenow', String(Math.round(100 * split)));
  });

  viewer.watch(['compare', 'gain', 'comparison'], (now) => {
    byId('right-pane').hidden = !now.compare;
    byId('divider').hidden = !now.compare || showsDifference(now);
  });

  viewer.watch(['compare', 'compareFile', 'shots', 'plans'], (now) => {
    const { compare, file, compareFile, shots: { left, right } = {} } = now;
    if (!compare) return;
    const values = inForce(now, 'left');
    const tag = (first: (string | false | undefined)[], textOf: (name: string) => string | undefined) =>
      [...first, ...Object.keys(compare).map((name) => `${name} ${textOf(name) ?? 'default'}`)]
        .filter(Boolean)
        .join(' · ');
    const behind = right && right.index !== left?.index && `its last frame, ${right.index}`;
    setText(byId('left-tag'), tag([compareFile && file], (name) => values[name]) || 'Left');
    setText(
      byId('right-tag'),
      tag([compareFile, behind], (name) => compare[name]) || 'Right: change a setting to compare',
    );
  });
}
