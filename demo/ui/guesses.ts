import { pickGuess } from '../session/actions.js';
import type { Viewer } from '../session/session.js';
import type { Guess } from '../sources/source.js';
import { sameTexts } from '../state/texts.js';
import { byId, create, setPressed } from './dom.js';

function thumbnail({ texts, frames, preview }: Guess, pick: () => void): HTMLElement {
  const picture = create('v4l2-canvas', { ariaHidden: 'true' });
  picture.draw(preview);
  const stride = texts['bytes-per-line'];
  const detail = [`${frames} ${frames === 1 ? 'frame' : 'frames'}`, stride && `stride ${stride}`].filter(Boolean);
  return create(
    'button',
    { type: 'button', className: 'guess', onclick: pick },
    picture,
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
  viewer.watch(
    ['guesses', 'picked', 'guessed', 'resolved'],
    ({ guesses = [], guessed, picked = guessed, resolved }) => {
      // Thumbnails may come after the picture, which must not jump when they do.
      byId('guesses').hidden = guesses.length === 0 && !Object.values(resolved?.origins ?? {}).includes('guess');
      const inForce = guesses.findIndex(({ texts }) => picked && sameTexts(texts, picked.texts));
      for (const [index, button] of [...list.children].entries()) setPressed(button, index === inForce);
    },
  );
}
