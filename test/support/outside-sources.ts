// Records the independent source that each format was checked against, for the tables in docs/formats.md.

import { fixtures } from '../fixtures/outside/picture.js';
import { captures } from './vivid';

/**
 * The tools that wrote each format's buffers for the GPU tests, by format name. `source` is `'driver'`, `'GStreamer'`
 * or `'FFmpeg'`, and `as` is that tool's name for the layout. A format that no tool wrote has no entry.
 */
export const outsideSources: Record<string, { source: string; as?: string }[]> = {};

for (const { name, tool = 'driver', as } of [...captures('bars'), ...fixtures.filter(({ packing }) => !packing)]) {
  outsideSources[name] = [...(outsideSources[name] ?? []), { source: tool, as }];
}

const documents: [RegExp, string][] = [
  [/^Y8I$/, 'kernel `pixfmt-y8i.rst`'],
  [/^Y12I$/, 'kernel `pixfmt-y12i.rst`'],
  [/^Y16I$/, 'kernel `pixfmt-y16i.rst`'],
  [/^Z16$/, 'kernel `pixfmt-z16.rst`'],
  [/^RAW_CRU/, 'kernel `pixfmt-rawnn-cru.rst`'],
  [/^PISP_/, 'kernel `pixfmt-srggb8-pisp-comp.rst`, rpicam-apps `dng.cpp`'],
  [/MT_(10_)?COL128$/, 'Raspberry Pi `pixfmt-yuv-planar.rst` and `hevc_d` driver'],
  [/_COL128$/, 'Raspberry Pi `pixfmt-nv12-col128.rst`'],
  [/^DEPTH16$/, 'Android `ImageFormat`'],
  [/^DEPTH32F$/, 'ROS REP 118'],
  [/^(Mono|Bayer..)\d+p$/, 'GenICam Harvesters `pfnc.py`'],
];

/** Returns the document that a format was compared with, if no tool writes the format and a document is on record. */
export const documentOf = (name: string) => documents.find(([names]) => names.test(name))?.[1];
