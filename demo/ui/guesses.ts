import { pickGuess } from '../session/actions.js';
import type { Viewer } from '../session/session.js';
import type { Guess } from '../sources/source.js';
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
    byId('guesses').hidden = guesses.length === 0;
    list.replaceChildren(...guesses.map((guess) => thumbnail(guess, () => pickGuess(viewer, guess))));
  });
  viewer.watch(['guesses', 'picked'], ({ guesses = [], picked = guesses[0] }) => {
    for (const [index, button] of [...list.children].entries()) setPressed(button, guesses[index] === picked);
  });
}
