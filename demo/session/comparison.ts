// The comparison of two sides. The right side shows another file, or the left side's source with some settings changed.

import { action, computed, signal } from '@preact/signals-core';
import { EMPTY_LINK } from '../state/link.js';
import { type SettingStrings, withSetting } from '../state/setting-strings.js';
import { withReadonlySignals } from './signals.js';
import type { SourceModel } from './source-model.js';
import type { Sources } from './sources.js';

export const SIDES = ['left', 'right'] as const;
export type Side = (typeof SIDES)[number];

export type ComparisonState = ReturnType<typeof createComparison>;

export function createComparison(sources: Sources) {
  const isOn = signal(false);
  const rightOverrides = signal<SettingStrings>({});
  const chosenTarget = signal<Side | 'both'>('both');
  /** The position of the divider, as a fraction of the stage's width. */
  const split = signal(EMPTY_LINK.split);
  /** The gain of the difference picture. When undefined, the two sides are shown. */
  const gain = signal<number>();

  /** The right side's source, if it is not the left side's. */
  const otherSource = computed(() => (sources.right.value === sources.left.value ? undefined : sources.right.value));

  /** The side that the controls change. One source has one set of settings, so only its right side can differ. */
  const target = computed(() =>
    !isOn.value || (chosenTarget.value === 'left' && !otherSource.value) ? 'both' : chosenTarget.value,
  );

  return withReadonlySignals({
    isOn,
    split,
    gain,
    otherSource,
    target,
    /** The side whose values the panel shows. */
    side: computed((): Side => (target.value === 'right' ? 'right' : 'left')),
    /** The source whose settings, guesses and findings the panel shows. */
    source: computed((): SourceModel => (target.value === 'right' && otherSource.value) || sources.left.value),
    /** The settings in which the right side differs from the left, when both show the same source. */
    overrides: computed(() => (otherSource.value ? {} : rightOverrides.value)),

    /** Starts or changes the comparison. Without `file`, both sides show the left side's source. */
    open: action(({ file, overrides = {} }: { file?: string | undefined; overrides?: SettingStrings } = {}) => {
      sources.selectRight(file);
      isOn.value = true;
      rightOverrides.value = overrides;
      chosenTarget.value = otherSource.value ? 'both' : 'right';
    }),

    close: action(() => {
      sources.selectRight(undefined);
      isOn.value = false;
      rightOverrides.value = {};
      split.value = EMPTY_LINK.split;
      gain.value = undefined;
    }),

    override(name: string, text: string): void {
      rightOverrides.value = withSetting(rightOverrides.peek(), name, text);
    },
    setTarget(side: Side | 'both'): void {
      chosenTarget.value = side;
    },
    moveDivider(fraction: number): void {
      split.value = Math.min(Math.max(fraction, 0), 1);
    },
    setGain(value: number | undefined): void {
      gain.value = value;
    },
  });
}
