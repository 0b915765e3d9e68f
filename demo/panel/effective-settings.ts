import type { Settings } from '../../src/settings/index.js';
import type { FrameFormat } from '../../src/types.js';
import type { Session, Side } from '../session/session.js';
import { DEFAULT_FRAME_RATE } from '../sources/player.js';
import { pick, type SettingStrings, toSettingStrings } from '../state/setting-strings.js';

/** Returns the value of every setting that one side is drawn with, including the defaults. */
export function effectiveSettings(
  { plans, preparedFrames, reduction, playback, resolved }: Session,
  side: Side,
): SettingStrings {
  const plan = plans?.[side];
  const frame: (FrameFormat & Settings) | undefined = reduction?.format ?? preparedFrames?.[side]?.frame;
  if (!plan || !frame) return resolved?.settingStrings ?? {};
  const { levels, ...settings } = plan.settings;
  const { width, height } = frame;
  const defaults = toSettingStrings({
    ...settings,
    pixelFormat: plan.format.info.name,
    width,
    height,
    bytesPerLine: plan.layout.map((plane) => plane.bytesPerLine),
    offsets: plan.layout.map((plane) => plane.offset),
    crop: frame.crop ?? { x: 0, y: 0, width, height },
    levels: { black: levels.zero, white: levels.zero + levels.span },
    backend: frame.backend ?? 'auto',
    skip: 0,
    sizeImage: Math.max(...plan.layout.map(({ offset, size }) => offset + size)),
    frameRate: Number((playback?.timeline?.frameRate ?? DEFAULT_FRAME_RATE).toFixed(3)),
  });
  return { ...defaults, ...pick(resolved?.settingStrings ?? {}, ['skip', 'size-image']) };
}
