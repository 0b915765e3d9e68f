// Assembles the viewer's state. Nothing in this folder uses the DOM. Each part depends only on those before it:
//
//     sources ─▶ comparison ─▶ frames ─▶ pictures
//     view ────────────────────┘

import { computed, signal } from '@preact/signals-core';
import { createComparison } from './comparison.js';
import { createFrames } from './frames.js';
import { createPictures } from './pictures.js';
import { withReadonlySignals } from './signals.js';
import { createSources } from './sources.js';
import { createViewState } from './view.js';

export type Session = ReturnType<typeof createSession>;

export function createSession() {
  const sources = createSources();
  const view = createViewState();
  const comparison = createComparison(sources);
  const frames = createFrames(sources, comparison, view);
  const pictures = createPictures(sources, comparison, frames, view);
  const notice = signal<{ text: string; about: unknown }>();

  return withReadonlySignals({
    sources,
    view,
    comparison,
    frames,
    pictures,

    /** Whether a side's settings may still change, because its source is being opened, guessed or analysed. */
    isOpening: computed(() =>
      [sources.left.value, sources.right.value].some((model) =>
        ['opening', 'guessing', 'analyzing'].includes(model?.phase.value.name ?? ''),
      ),
    ),

    /** A message about the user's last action. It goes away with the source that it is about. */
    notice: computed(() => (notice.value?.about === sources.left.value ? notice.value.text : undefined)),
    notify(text: string | undefined): void {
      notice.value = text === undefined ? undefined : { text, about: sources.left.peek() };
    },
  });
}
