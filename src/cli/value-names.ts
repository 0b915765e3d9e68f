// Accepts the names that FFmpeg, GStreamer, v4l2-ctl and the standards use for the values of settings, such as `bt709`
// for `rec709`.

import { keysOf, SETTINGS, type SettingKey, type Settings } from '../settings/table.js';
import { attributeName } from '../settings/text.js';

type Synonyms = { [Key in keyof Settings]?: Partial<Record<Extract<Settings[Key], string>, string>> };

/** The space-separated synonyms of each value, in the form that {@link normalize} returns. */
const SYNONYMS = {
  colorspace: {
    rec709: 'bt709 709',
    smpte170m: 'bt601 rec601 601 170m',
    bt2020: 'rec2020 2020 bt2020nc bt2020ncl',
    '470_system_m': 'bt470m 470m',
    '470_system_bg': 'bt470bg 470bg',
    oprgb: 'adobergb',
    dci_p3: 'smpte431',
  },
  ycbcrEncoding: {
    601: 'bt601 rec601 smpte170m bt470bg',
    709: 'bt709 rec709',
    bt2020: 'rec2020 2020 bt2020nc bt2020ncl',
    bt2020_const_lum: 'bt2020c bt2020cl bt2020lum',
  },
  transferFunction: {
    709: 'bt709 rec709 bt601 smpte170m bt202010 bt202012',
    srgb: 'iec6196621',
    oprgb: 'adobergb',
    none: 'linear',
    smpte2084: 'pq st2084',
  },
  quantization: { limited: 'tv mpeg limrange limitedrange', full: 'pc jpeg fullrange' },
  field: { none: 'progressive', interlaced_tb: 'tff tt', interlaced_bt: 'bff bb' },
  chromaSiting: { center: 'centre jpeg', left: 'mpeg2' },
} satisfies Synonyms;

const normalize = (text: string) =>
  text
    .toLowerCase()
    .replace(/^v4l2_(colorspace|ycbcr_enc|xfer_func|quantization|field)_/, '')
    .replace(/(?<=.)[-_. ]/g, '');

function matchChoice(key: SettingKey, text: string): string | undefined {
  const word = normalize(text);
  const synonyms: Partial<Record<SettingKey, Record<string, string>>> = SYNONYMS;
  return SETTINGS[key].choices?.find(
    (choice) => normalize(choice) === word || synonyms[key]?.[choice]?.split(' ').includes(word),
  );
}

/**
 * Returns this project's name for a flag's value. Unknown text is returned unchanged, for the setting's own validation
 * to reject. Throws advice if a `--colorspace` value belongs to another flag.
 */
export function canonicalValue(key: SettingKey, text: string): string {
  const choice = matchChoice(key, text);
  if (choice || key !== 'colorspace') return choice ?? text;
  // In everyday use, and in FFmpeg, "colorspace" also covers the matrix, the transfer function and the range.
  for (const other of keysOf(SYNONYMS).filter((name) => name !== 'field' && name !== 'chromaSiting')) {
    const otherChoice = matchChoice(other, text);
    if (otherChoice)
      throw new Error(`'${text}' is not a --colorspace value. Use --${attributeName(other)} ${otherChoice}.`);
  }
  return text;
}
