// Shows a thumbnail for each guess at a raw file's format, and lets the user pick one.

import { computed, effect } from '@preact/signals-core';
import { prepareFrame } from '../../src/analysis/inspect/index.js';
import type { Picture } from '../session/picture.js';
import { computedByValue } from '../session/signals.js';
import type { Guess } from '../sources/source.js';
import {
  parseSettingStrings,
  pick,
  type SettingStrings,
  sameSettings,
  toSettingStrings,
} from '../state/setting-strings.js';
import type { Viewer } from '../viewer.js';
import { arrangeChildren, byId, counted, create, setPressed, setText } from './dom.js';

/** The settings that control the brightness and colours of a grey or Bayer frame. */
const EXPOSURE_NAMES = ['levels', 'white-balance', 'color-map', 'transfer-function'];

/**
 * Returns the settings for a thumbnail, which copies the main picture's orientation and exposure. A grey or Bayer
 * thumbnail uses automatic levels unless the main picture has levels for the same bit depth.
 */
function thumbnailSettings({ preview }: Guess, shown: Picture | undefined): SettingStrings {
  const settingStrings = shown ? toSettingStrings(shown.format) : {};
  const { components, info } = prepareFrame(preview).plan.format;
  const orientation = pick(settingStrings, ['rotation', 'flip']);
  if (components.length > 1) return orientation;
  const levels = (info.depth === shown?.plan.format.info.depth && settingStrings.levels) || 'auto';
  return { ...orientation, ...pick(settingStrings, EXPOSURE_NAMES), levels };
}

function thumbnail({ settingStrings, frameCount, preview }: Guess, onPick: () => void): HTMLElement {
  const stride = settingStrings['bytes-per-line'];
  const detail = [counted(frameCount, 'frame'), stride && `stride ${stride}`, settingStrings.packing].filter(Boolean);
  return create(
    'button',
    { type: 'button', className: 'guess', onclick: onPick },
    create('v4l2-canvas', { ariaHidden: 'true' }),
    create('span', {}, `${preview.pixelFormat} ${preview.width}×${preview.height}`),
    create('span', { className: 'quiet' }, detail.join(' · ')),
  );
}

export function showGuesses({ comparison, pictures, actions }: Viewer): void {
  const list = byId('guess-list');
  list.addEventListener('focusin', ({ target }) =>
    (target as Element).scrollIntoView({ block: 'nearest', inline: 'nearest' }),
  );
  const thumbnails = computed(() =>
    comparison.source.value.guesses.value.map((guess) => ({
      guess,
      button: thumbnail(guess, () => actions.pickGuess(guess.settingStrings)),
    })),
  );
  // The thumbnails are redrawn when the main picture's settings change, but not for each of its frames.
  const shown = computedByValue(
    () => pictures.selected.value,
    (picture) => picture && JSON.stringify(toSettingStrings(picture.format)),
  );

  effect(() => {
    arrangeChildren(
      list,
      thumbnails.value.map(({ button }) => button),
    );
    for (const { guess, button } of thumbnails.value) {
      const frame = { ...guess.preview, ...parseSettingStrings(thumbnailSettings(guess, shown.value)) };
      button.querySelector('v4l2-canvas')?.draw(frame, frame);
    }
  });
  effect(() => {
    const { name, isGuessed, currentGuess } = comparison.source.value;
    // Reserve the space as soon as a guess is in use, so that the picture does not jump when the thumbnails arrive.
    byId('guesses').hidden = thumbnails.value.length === 0 && !isGuessed.value;
    const isHopeless = thumbnails.value.find(({ guess }) => !guess.isExtra)?.guess.isPicture === false;
    byId('no-picture').hidden = !isHopeless || !isGuessed.value;
    byId('guesses').classList.toggle('unconfirmed', isGuessed.value);
    setText(
      byId('guesses-title'),
      comparison.otherSource.value
        ? `Formats for ${name}`
        : `${thumbnails.value.length > 1 ? `${thumbnails.value.length} possible` : 'Possible'} formats`,
    );
    for (const { guess, button } of thumbnails.value)
      setPressed(button, sameSettings(guess.settingStrings, currentGuess.value ?? {}));
  });
}
