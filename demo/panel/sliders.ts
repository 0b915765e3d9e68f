// The sliders and the button for automatic values, under the text boxes for levels and white balance.

import type { Plan } from '../../src/analysis/inspect/index.js';
import { rounded } from '../session/effective-settings.js';
import { create, setPressed, setText } from '../ui/dom.js';

interface SliderSpec {
  /** A label for each of the setting's numbers. */
  labels: readonly string[];
  /** Returns the largest value of a slider, and its step. */
  scaleOf(plan: Plan): { max: number; step: number };
  /** Whether each number must stay below the next. */
  isAscending?: boolean;
}

/** Floating-point depth is in metres and has no largest value. Its sliders cover the range of common depth cameras. */
const METRES = { max: 20, step: 0.01 };

export const SLIDERS: Record<string, SliderSpec> = {
  levels: {
    labels: ['Black', 'White'],
    scaleOf: ({ format }) =>
      format.components[0].plane.packing.float ? METRES : { max: 2 ** format.components[0].bits - 1, step: 1 },
    isAscending: true,
  },
  'white-balance': { labels: ['Red', 'Green', 'Blue'], scaleOf: () => ({ max: 4, step: 0.01 }) },
};

/** Creates a slider for each of a setting's numbers. `commit` receives the whole setting as text. */
export function createSliders(
  name: string,
  { labels, scaleOf, isAscending }: SliderSpec,
  commit: (text: string) => void,
) {
  let values: number[] = [];
  let isAuto = false;

  function move(index: number, { valueAsNumber, step }: HTMLInputElement): void {
    const low = (isAscending ? (values[index - 1] ?? -Infinity) : -Infinity) + Number(step);
    const high = (isAscending ? (values[index + 1] ?? Infinity) : Infinity) - Number(step);
    commit(values.with(index, Number(Math.min(Math.max(valueAsNumber, low), high).toFixed(2))).join());
  }
  const sliders = labels.map((label, index) => {
    const input = create('input', { type: 'range', id: `slide-${name}-${label.toLowerCase()}`, min: '0' });
    input.addEventListener('input', () => move(index, input));
    const output = create('span', { className: 'quiet', ariaHidden: 'true' });
    return {
      input,
      output,
      row: create('div', { className: 'slider' }, create('label', { htmlFor: input.id }, label), input, output),
    };
  });
  // Turning the button off keeps the measured numbers, so that the picture does not change.
  const onclick = () => commit(isAuto ? values.join() : 'auto');
  const autoButton = create('button', { type: 'button', id: `auto-${name}`, onclick }, 'Measure automatically');

  return {
    elements: [...sliders.map(({ row }) => row), autoButton],
    /** @param value The effective value, in which `auto` has been replaced by the measured numbers. */
    show(value: string | undefined, isMeasured: boolean, plan: Plan): void {
      const numbers = value?.split(',').map(Number) ?? [];
      // While the text is invalid, the sliders keep the last valid numbers.
      if (numbers.length === labels.length && numbers.every(Number.isFinite)) values = numbers;
      isAuto = isMeasured;
      setPressed(autoButton, isAuto);
      const { max, step } = scaleOf(plan);
      for (const [index, { input, output }] of sliders.entries()) {
        const current = values[index] ?? 0;
        input.max = String(Math.max(max, current));
        input.step = String(step);
        input.value = String(current);
        setText(output, String(rounded(current)));
      }
    },
  };
}
