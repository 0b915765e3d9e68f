// Builds the function that writes a reduced frame, by choosing the taps and the box filter for each channel.

import type { Component } from '../../formats/format.js';
import { frameLayout } from '../../formats/layout.js';
import { type Plan, planFrame } from '../../renderer/plan/plan.js';
import type { FrameFormat } from '../../types.js';
import { byteBoxFilter, type ChannelTask, genericBoxFilter, isPlainByte } from './box-filter.js';
import { tapsFor } from './taps.js';

/** The maximum number of taps along each axis. More taps would make almost no visible difference. */
const MAX_TAPS = 8;
/**
 * Samples that are not plain bytes are slow to unpack, so a frame of them gets about this many taps in total. Each
 * output sample is still allowed two taps along each axis.
 */
const GENERIC_TAP_BUDGET = 600_000;

function maxTapsFor({ format }: Plan, component: Component, samples: number): number {
  // Depth and hue are point-sampled, because an average would be a distance or a colour that is not in the scene.
  if (format.info.family === 'depth' || (format.model === 'hsv' && component.channel === 0)) return 1;
  // Decoding one compressed sample costs about as much as reading twenty ordinary ones.
  if (component.plane.packing.decode) return 1;
  return isPlainByte(component)
    ? MAX_TAPS
    : Math.min(Math.max(Math.floor(Math.sqrt(GENERIC_TAP_BUDGET / samples)), 2), MAX_TAPS);
}

const isBytewise = ({ component, targetComponent }: ChannelTask) =>
  isPlainByte(component) && isPlainByte(targetComponent);

/**
 * Returns a function that resamples the plan's picture into a progressive frame in the `target` format, which must have
 * the same channels. Code values are averaged as they are, with no colour conversion.
 */
export function createResampler(plan: Plan, target: FrameFormat): (planes: readonly Uint8Array[]) => Uint8Array {
  const { format, layout, picture } = planFrame(target);
  const samples = picture.width * picture.height * format.components.length;
  const tasks = plan.format.components.map((component) => {
    const maxTaps = maxTapsFor(plan, component, samples);
    const horizontal = tapsFor(plan, component.channel, 0, format, picture.width, maxTaps);
    const vertical = tapsFor(plan, component.channel, 1, format, picture.height, maxTaps);
    const targetComponent = format.components[component.channel]!;
    return { component, horizontal, vertical, targetComponent, targetPlane: layout[targetComponent.plane.index]! };
  });

  const byteGroups = new Map<string, [ChannelTask, ...ChannelTask[]]>();
  for (const task of tasks.filter(isBytewise)) {
    const key = [task.component.plane.index, task.component.rows, task.vertical.count, task.vertical.indices].join(' ');
    byteGroups.set(key, [task, ...(byteGroups.get(key) ?? [])]);
  }
  const filters = [
    ...[...byteGroups.values()].map((group) => byteBoxFilter(plan, group)),
    ...tasks.filter((task) => !isBytewise(task)).map((task) => genericBoxFilter(plan, task)),
  ];
  const { size } = frameLayout(target);

  return (planes) => {
    const data = new Uint8Array(size);
    for (const applyFilter of filters) applyFilter(planes, data);
    return data;
  };
}
