// The entry point to frame inspection, for the viewer and the `inspect` command: pixel probe, histograms, statistics,
// single channels and comparisons.

export { isSingleField } from '../../renderer/plan/fields.js';
export { type Orientation, orientSize, UPRIGHT } from '../../renderer/plan/orientation.js';
export { type Plan, planFrame } from '../../renderer/plan/plan.js';
export * from './channels.js';
export * from './compare.js';
export * from './gray-patch.js';
export * from './histogram.js';
export * from './prepared-frame.js';
export * from './probe.js';
export * from './raw-file.js';
export { clipToPicture, contains, type FramePoint } from './samples.js';
export * from './shader.js';
export * from './sites.js';
export * from './statistics.js';
