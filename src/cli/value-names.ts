// What FFmpeg, GStreamer, v4l2-ctl and the standards call the values of settings.

import { keysOf, SETTINGS, type SettingKey, type Settings } from '../settings/table.js';
import { attributeName } from '../settings/text.js';

type Synonyms = { [Key in keyof Settings]?: Partial<Record<Extract<Settings[Key], string>, string>> };

/** Each in the form that {@link squeezed} gives. */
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

const squeezed = (text: string) =>
  text
    .toLowerCase()
    .replace(/^v4l2_(colorspace|ycbcr_enc|xfer_func|quantization|field)_/, '')
    .replace(/(?<=.)[-_. ]/g, '');

function meaningFor(key: SettingKey, text: string): string | undefined {
  const word = squeezed(text);
  const synonyms: Partial<Record<SettingKey, Record<string, string>>> = SYNONYMS;
  return SETTINGS[key].choices?.find(
    (choice) => squeezed(choice) === word || synonyms[key]?.[choice]?.split(' ').includes(word),
  );
}

/** Our name for a flag's value. Text that means nothing here is left for the setting's check, unless it is another flag's. */
export function ownName(key: SettingKey, text: string): string {
  const own = meaningFor(key, text);
  if (own || key !== 'colorspace') return own ?? text;
  // In common speech, and to FFmpeg, "colorspace" covers these too.
  for (const other of keysOf(SYNONYMS).filter((each) => each !== 'field' && each !== 'chromaSiting')) {
    const meant = meaningFor(other, text);
    if (meant) throw new Error(`'${text}' is no --colorspace. Give --${attributeName(other)} ${meant}.`);
  }
  return text;
}
