// What the user has decided about one source, and how a link stores that. Everything else about the source is derived
// from these choices and its bytes.

import type { Fix, FixChoices } from './fixes.js';
import { type LinkedSource, NOT_ANALYZED } from './link.js';
import { omit, pick, type SettingStrings } from './setting-strings.js';

export interface Choices {
  /** The settings from the controls or from a link. */
  typed: SettingStrings;
  /** Output of `v4l2-ctl` that the user pasted for this source. */
  pastedText: string;
  /** The settings that the user made for an earlier source, and that source's name. */
  carried?: { from: string; settings: SettingStrings } | undefined;
  /** The settings that a link's sender had from flags, a name or a description. They replace the local ones. */
  linked?: SettingStrings | undefined;
  /** The guess that the user picked. */
  picked?: SettingStrings | undefined;
  /** The guess that a link's sender saw. It applies to the capture with this fingerprint, or to any without one. */
  linkedGuess?: { settings: SettingStrings; fingerprint: string | undefined } | undefined;
  /** The fixes that were undone because the user typed one of their settings. */
  overridden?: readonly Fix[];
  fixes: FixChoices;
}

export const NO_CHOICES: Choices = {
  typed: {},
  pastedText: '',
  fixes: { mode: 'automatic', accepted: [], dismissed: [] },
};

export function choicesFromLink(source: LinkedSource, isComplete: boolean): Choices {
  const { settings, guessed, given, fixes, dismissed, analysisKey } = source;
  const key = analysisKey === NOT_ANALYZED ? undefined : analysisKey;
  return {
    typed: omit(settings, isComplete ? [...guessed, ...given] : guessed),
    pastedText: '',
    linked: isComplete ? pick(settings, given) : undefined,
    linkedGuess:
      guessed.length > 0 ? { settings: pick(settings, guessed), fingerprint: key?.split('-')[0] } : undefined,
    fixes: {
      mode: analysisKey === undefined ? 'linked' : 'automatic',
      ...(analysisKey !== NOT_ANALYZED && { pinned: { key, fixes } }),
      accepted: fixes,
      dismissed,
    },
  };
}
