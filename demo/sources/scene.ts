import { createEncoder } from '../../src/encode/index.js';
import { findFormat, frameLayout } from '../../src/index.js';
import type { ChromaSiting } from '../../src/types.js';
import { createScene, LOOP_SECONDS } from '../scene/scene.js';
import { CARD } from '../scene/surface.js';
import { parseSettingStrings } from '../state/setting-strings.js';
import { DEFAULT_FRAME_RATE, playSequence } from './player.js';
import type { Source } from './source.js';

/** The scene is drawn and encoded in JavaScript, so these limits stop a mistyped size from hanging the page. */
const MAX_PIXELS = 4096 * 2160;
const MAX_BYTES = 2 ** 27;

/**
 * Creates the source for the test scene, which is encoded in whatever layout the settings ask for. Its colours are
 * always encoded with V4L2's default colorimetry.
 */
export function sceneSource(trueSiting: ChromaSiting): Source {
  return {
    name: 'Test scene',
    settingLayers: {},
    async start(settingStrings, sink) {
      const hints = parseSettingStrings(settingStrings);
      const { pixelFormat = 'NV12', width = CARD.width, height = CARD.height, bytesPerLine, offsets, packing } = hints;
      const format = { pixelFormat, width, height, bytesPerLine, offsets, packing };
      const { size } = frameLayout(format);
      if (width * height > MAX_PIXELS || size > MAX_BYTES) {
        throw new Error(
          `The test scene is limited to 4096×2160 pixels and 128 MiB; got ${width}×${height} in ${size} bytes.`,
        );
      }
      const encode = createEncoder({ ...format, chromaSiting: trueSiting });
      const sceneAt = createScene(findFormat(pixelFormat)?.family === 'stereo' ? 2 * width : width, height);
      // Like a camera's frame, this frame does not declare its chroma siting.
      const frame = async (index: number) => ({
        frame: { ...format, data: encode(sceneAt(index / DEFAULT_FRAME_RATE).data).data },
      });
      const { frameRate } = hints;
      return playSequence({ frameCount: LOOP_SECONDS * DEFAULT_FRAME_RATE, frameRate, warnings: [], frame }, sink);
    },
  };
}
