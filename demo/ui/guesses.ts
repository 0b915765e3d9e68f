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

/** The settings that decide how bright a grey or Bayer frame is, and in what colours. */
const EXPOSURE_NAMES = ['levels', 'white-balance', 'color-map', 'transfer-function'];

/** How to draw a guess: turned and exposed as the picture is. Where no levels suit it, a deep or dark frame finds its own. */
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

/** The thumbnails of what a file might be. */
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
      // Thumbnails may come after the picture, which must not jump when they do.
      byId('guesses').hidden = guesses.length === 0 && !Object.values(declared?.origins ?? {}).includes('guess');
      const selectedIndex = guesses.findIndex(
        ({ settingStrings }) => pickedGuess && sameSettings(settingStrings, pickedGuess.settingStrings),
      );
      for (const [index, button] of [...list.children].entries()) setPressed(button, index === selectedIndex);
    },
  );
}
