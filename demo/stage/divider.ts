// The draggable divider between the two sides of a comparison, and the label on each side of it.

import { effect } from '@preact/signals-core';
import { SIDES, type Side } from '../session/comparison.js';
import { describeSettings } from '../state/labels.js';
import { byId, setText } from '../ui/dom.js';
import type { Viewer } from '../viewer.js';

/** How far each key moves the divider, as a fraction of the stage's width. */
const KEY_STEPS: Record<string, number> = { ArrowLeft: -0.02, ArrowRight: 0.02, Home: -1, End: 1 };

/** Two files are labelled with their names, and two views of one source with the settings in which they differ. */
function labelOf({ sources, comparison, frames, pictures }: Viewer, side: Side): string {
  if (!comparison.otherSource.value) {
    const fallback = side === 'left' ? 'Left' : 'Right: change a setting to compare';
    return (
      describeSettings(
        side === 'right' && !pictures.right.value ? comparison.overrides.value : pictures.differences.value[side],
      ) || fallback
    );
  }
  const model = sources[side].value;
  const index = frames[side].value?.index;
  const name = `${model?.name ?? model?.entry.value?.name}${model?.isGuessed.value ? ' (format guessed)' : ''}`;
  return index === undefined || index === frames.left.value?.index ? name : `${name} · its last frame`;
}

export function showDivider(viewer: Viewer): void {
  const { comparison, stage } = viewer;
  const handle = byId('handle');
  handle.addEventListener('pointerdown', (event) => handle.setPointerCapture(event.pointerId));
  handle.addEventListener('pointermove', (event) => {
    if (handle.hasPointerCapture(event.pointerId))
      comparison.moveDivider(stage.pointOf(event).x / stage.size.value.width);
  });
  handle.addEventListener('keydown', (event) => {
    const step = KEY_STEPS[event.key];
    if (!step) return;
    event.preventDefault();
    comparison.moveDivider(comparison.split.value + step);
  });

  effect(() => {
    byId('divider').hidden = !Number.isFinite(stage.divider.value);
    byId('screen').style.setProperty('--split', `${100 * comparison.split.value}%`);
    handle.setAttribute('aria-valuenow', String(Math.round(100 * comparison.split.value)));
  });
  for (const side of SIDES) effect(() => setText(byId(`${side}-tag`), labelOf(viewer, side)));
}
