import type { Component } from '../../formats/format.js';
import { frameLayout } from '../../formats/layout.js';
import { type Plan, planFrame } from '../../renderer/plan/plan.js';
import type { FrameFormat } from '../../types.js';
import { anyMeans, byteMeans, isPlainByte, type Task } from './means.js';
import { tapsFor } from './taps.js';

/** Along each axis. More would hardly show. */
const MOST_TAPS = 8;
/** Where samples are slow to unpack, a frame takes about so many taps, but each sample at least two each way. */
const SLOW_TAPS = 600_000;

function mostTaps({ format }: Plan, component: Component, samples: number): number {
  // The mean of two hues, or of near and far, is neither.
  if (format.info.family === 'depth' || (format.model === 'hsv' && component.channel === 0)) return 1;
  // A compressed sample costs as much as twenty others.
  if (component.plane.packing.decode) return 1;
  return isPlainByte(component)
    ? MOST_TAPS
    : Math.min(Math.max(Math.floor(Math.sqrt(SLOW_TAPS / samples)), 2), MOST_TAPS);
}

const isBytewise = ({ component, written }: Task) => isPlainByte(component) && isPlainByte(written);

/** Prepares to write a plan's picture as a progressive frame of `target`, which has the same channels. Codes are averaged, never converted. */
export function resampler(plan: Plan, target: FrameFormat): (planes: readonly Uint8Array[]) => Uint8Array {
  const { format, layout, picture } = planFrame(target);
  const samples = picture.width * picture.height * format.components.length;
  const tasks = plan.format.components.map((component) => {
    const most = mostTaps(plan, component, samples);
    const across = tapsFor(plan, component.channel, 0, format, picture.width, most);
    const down = tapsFor(plan, component.channel, 1, format, picture.height, most);
    const written = format.components[component.channel]!;
    return { component, across, down, written, into: layout[written.plane.index]! };
  });

  const sharing = new Map<string, [Task, ...Task[]]>();
  for (const task of tasks.filter(isBytewise)) {
    const key = [task.component.plane.index, task.component.rows, task.down.count, task.down.at].join(' ');
    sharing.set(key, [task, ...(sharing.get(key) ?? [])]);
  }
  const runs = [
    ...[...sharing.values()].map((group) => byteMeans(plan, group)),
    ...tasks.filter((task) => !isBytewise(task)).map((task) => anyMeans(plan, task)),
  ];
  const { size } = frameLayout(target);

  return (planes) => {
    const data = new Uint8Array(size);
    for (const run of runs) run(planes, data);
    return data;
  };
}
