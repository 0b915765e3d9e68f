import { effectiveSettings } from '../panel/effective-settings.js';
import { showsDifference, type Viewer } from '../session/session.js';
import { byId, setText } from '../ui/dom.js';
import { clamp } from './viewport.js';

/** How far each key moves the divider, as a fraction of the stage's width. */
const KEY_STEPS: Record<string, number> = { ArrowLeft: -0.02, ArrowRight: 0.02, Home: -1, End: 1 };

/** Shows the split view's draggable divider, and the labels that say how the two sides differ. */
export function showDivider(viewer: Viewer): void {
  const screen = byId('screen');
  const handle = byId('handle');
  const moveTo = (fraction: number) => viewer.set({ split: clamp(fraction, 0, 1) });

  handle.addEventListener('pointerdown', (event) => handle.setPointerCapture(event.pointerId));
  handle.addEventListener('pointermove', (event) => {
    const { left, width } = screen.getBoundingClientRect();
    if (handle.hasPointerCapture(event.pointerId)) moveTo((event.clientX - left) / width);
  });
  handle.addEventListener('keydown', (event) => {
    const step = KEY_STEPS[event.key];
    if (!step) return;
    event.preventDefault();
    moveTo(viewer.state.split + step);
  });

  viewer.watch(['split'], ({ split }) => {
    screen.style.setProperty('--split', `${100 * split}%`);
    handle.setAttribute('aria-valuenow', String(Math.round(100 * split)));
  });

  viewer.watch(['rightSettings', 'gain', 'comparison'], (session) => {
    byId('right-pane').hidden = !session.rightSettings;
    byId('divider').hidden = !session.rightSettings || showsDifference(session);
  });

  viewer.watch(['rightSettings', 'rightFile', 'shownFrames', 'plans'], (session) => {
    const { rightSettings, file, rightFile, shownFrames: { left, right } = {} } = session;
    if (!rightSettings) return;
    const values = effectiveSettings(session, 'left');
    const tagText = (prefixes: (string | false | undefined)[], textOf: (name: string) => string | undefined) =>
      [...prefixes, ...Object.keys(rightSettings).map((name) => `${name} ${textOf(name) ?? 'default'}`)]
        .filter(Boolean)
        .join(' · ');
    const lastFrameNote = right && right.index !== left?.index && `its last frame, ${right.index}`;
    setText(byId('left-tag'), tagText([rightFile && file], (name) => values[name]) || 'Left');
    setText(
      byId('right-tag'),
      tagText([rightFile, lastFrameNote], (name) => rightSettings[name]) || 'Right: change a setting to compare',
    );
  });
}
