// The viewer's door to what a frame holds and how it is drawn.

export { isLoneField } from '../plan/fields.js';
export { type Plan, planFrame } from '../plan/plan.js';
export { type Turn, turnSize, UPRIGHT } from '../plan/turn.js';
export * from './channels.js';
export * from './compare.js';
export * from './grey-patch.js';
export * from './histogram.js';
export * from './probe.js';
export * from './raw-file.js';
export * from './reading.js';
export { contains, type Point, within } from './samples.js';
export * from './shader.js';
export * from './sites.js';
export * from './statistics.js';
