// Shows a thumbnail for each guess at a raw file's format, and lets the user pick one.

import { prepareFrame } from '../../src/analysis/inspect/index.js';
import { pickGuess } from '../session/actions.js';
import type { Session, Viewer } from '../session/session.js';
import type { Guess } from '../sources/source.js';
import {
  parseSettingStrings,
  pick,
  type SettingStrings,
  sameSettings,
  toSettingStrings,
} from '../state/setting-strings.js';
import { byId, create, setPressed } from './dom.js';

/** The settings that control the brightness and colours of a grey or Bayer frame. */
const EXPOSURE_NAMES = ['levels', 'white-balance', 'color-map', 'transfer-function'];

/**
 * Returns the settings for a thumbnail, which copies the main picture's orientation and exposure. A grey or Bayer
 * thumbnail uses automatic levels unless the main picture has levels for the same bit depth.
 */
function thumbnailSettings({ preview }: Guess, { preparedFrames }: Session): SettingStrings {
  const shown = preparedFrames?.left;
  const settingStrings = shown ? toSettingStrings(shown.frame) : {};
  const { components, info } = prepareFrame(preview).plan.format;
  const orientation = pick(settingStrings, ['rotation', 'flip']);
  if (components.length > 1) return orientation;
  const levels = (info.depth === shown?.plan.format.info.depth && settingStrings.levels) || 'auto';
  return { ...orientation, ...pick(settingStrings, EXPOSURE_NAMES), levels };
}

function thumbnail({ settingStrings, frameCount, preview }: Guess, onPick: () => void): HTMLElement {
  const stride = settingStrings['bytes-per-line'];
  const detail = [
    `${frameCount} ${frameCount === 1 ? 'frame' : 'frames'}`,
    stride && `stride ${stride}`,
    settingStrings.packing,
  ].filter(Boolean);
  return create(
    'button',
    { type: 'button', className: 'guess', onclick: onPick },
    create('v4l2-canvas', { ariaHidden: 'true' }),
    create('span', {}, `${preview.pixelFormat} ${preview.width}×${preview.height}`),
    create('span', { className: 'quiet' }, detail.join(' · ')),
  );
}

export function showGuesses(viewer: Viewer): void {
  const list = byId('guess-list');
  viewer.watch(['guesses'], ({ guesses = [] }) => {
    list.replaceChildren(...guesses.map((guess) => thumbnail(guess, () => pickGuess(viewer, guess))));
  });
  viewer.watch(['guesses', 'plans'], (session) => {
    const pictures = list.querySelectorAll('v4l2-canvas');
    for (const [index, guess] of (session.guesses ?? []).entries()) {
      const frame = { ...guess.preview, ...parseSettingStrings(thumbnailSettings(guess, session)) };
      pictures[index]?.draw(frame, frame);
    }
  });
  viewer.watch(
    ['guesses', 'pickedGuess', 'autoGuess', 'declared'],
    ({ guesses = [], autoGuess, pickedGuess = autoGuess, declared }) => {
      // Reserve the space as soon as a guess is in use, so that the picture does not jump when the thumbnails arrive.
      byId('guesses').hidden = guesses.length === 0 && !Object.values(declared?.origins ?? {}).includes('guess');
      const selectedIndex = guesses.findIndex(
        ({ settingStrings }) => pickedGuess && sameSettings(settingStrings, pickedGuess.settingStrings),
      );
      for (const [index, button] of [...list.children].entries()) setPressed(button, index === selectedIndex);
    },
  );
}
