import { prepareFrame } from '../../src/analysis/inspect/index.js';
import { pickGuess } from '../session/actions.js';
import type { Session, Viewer } from '../session/session.js';
import type { Guess } from '../sources/source.js';
import { parseTexts, pick, printHints, type SettingStrings, sameTexts } from '../state/setting-strings.js';
import { byId, create, setPressed } from './dom.js';

/** The settings that decide how bright a grey or Bayer frame is, and in what colours. */
const EXPOSURE = ['levels', 'white-balance', 'color-map', 'transfer-function'];

/** How to draw a guess: turned and exposed as the picture is. Where no levels suit it, a deep or dark frame finds its own. */
function lookOf({ preview }: Guess, { readings }: Session): SettingStrings {
  const shown = readings?.left;
  const texts = shown ? printHints(shown.frame) : {};
  const { components, info } = prepareFrame(preview).plan.format;
  const turned = pick(texts, ['rotation', 'flip']);
  if (components.length > 1) return turned;
  const levels = (info.depth === shown?.plan.format.info.depth && texts.levels) || 'auto';
  return { ...turned, ...pick(texts, EXPOSURE), levels };
}

function thumbnail({ texts, frames, preview }: Guess, choose: () => void): HTMLElement {
  const stride = texts['bytes-per-line'];
  const detail = [`${frames} ${frames === 1 ? 'frame' : 'frames'}`, stride && `stride ${stride}`, texts.packing].filter(
    Boolean,
  );
  return create(
    'button',
    { type: 'button', className: 'guess', onclick: choose },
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
  viewer.watch(['guesses', 'plans'], (now) => {
    const pictures = list.querySelectorAll('v4l2-canvas');
    for (const [index, guess] of (now.guesses ?? []).entries()) {
      const frame = { ...guess.preview, ...parseTexts(lookOf(guess, now)) };
      pictures[index]?.draw(frame, frame);
    }
  });
  viewer.watch(
    ['guesses', 'picked', 'guessed', 'described'],
    ({ guesses = [], guessed, picked = guessed, described }) => {
      // Thumbnails may come after the picture, which must not jump when they do.
      byId('guesses').hidden = guesses.length === 0 && !Object.values(described?.origins ?? {}).includes('guess');
      const inForce = guesses.findIndex(({ texts }) => picked && sameTexts(texts, picked.texts));
      for (const [index, button] of [...list.children].entries()) setPressed(button, index === inForce);
    },
  );
}
