import { fixtures } from '../fixtures/outside/picture.js';
import { captures } from './vivid';

/**
 * For each format's name, who wrote the buffers that the GPU suite draws: `'driver'`, `'GStreamer'`, `'FFmpeg'`,
 * with `as`, the tool's name for the layout. A format that is missing has no outside source.
 */
export const outsideSources: Record<string, { source: string; as?: string }[]> = {};

for (const { name, tool = 'driver', as } of [...captures('bars'), ...fixtures]) {
  outsideSources[name] = [...(outsideSources[name] ?? []), { source: tool, as }];
}
