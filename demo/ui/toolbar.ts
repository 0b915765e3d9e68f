// The toolbar under the picture: playback controls, file navigation, channels, tools and zoom.

import { channelNames } from '../../src/analysis/inspect/index.js';
import type { Viewer } from '../session/session.js';
import { canWhiteBalance } from '../session/tools.js';
import { MIN_SITES_ZOOM } from '../stage/overlay.js';
import { byId, create, setPressed, setText } from './dom.js';

const ICON_PATHS = { Play: 'M4 2v12l10-6z', Pause: 'M3.5 2h3v12h-3zM9.5 2h3v12h-3z' };

function showTransport(viewer: Viewer): void {
  const scrub = byId('scrub', HTMLInputElement);
  scrub.addEventListener('input', () => viewer.set({ pausedFrame: scrub.valueAsNumber }));

  viewer.watch(['playback', 'pausedFrame'], ({ playback, pausedFrame }) => {
    const isStill = !playback || playback.timeline?.frameCount === 1;
    const action = pausedFrame === undefined && !isStill ? 'Pause' : 'Play';
    byId('play').ariaLabel = action;
    byId('play-shape', SVGPathElement).setAttribute('d', ICON_PATHS[action]);
    byId('transport').classList.toggle('still', isStill);
    for (const id of ['previous', 'next', 'scrub', 'position'])
      byId(id).hidden = Boolean(playback && !playback.timeline);
  });

  viewer.watch(['playback', 'sourceFrame'], ({ playback, sourceFrame, pausedFrame }) => {
    const last = String((playback?.timeline?.frameCount ?? 1) - 1);
    const estimateMark = playback?.timeline?.frameCountIsExact === false ? '~' : '';
    scrub.max = last;
    scrub.value = String(pausedFrame ?? sourceFrame?.index ?? 0);
    // Pad with figure spaces, which are as wide as digits, so that the slider beside this text keeps its length.
    setText(
      byId('position'),
      sourceFrame && playback
        ? `${String(sourceFrame.index).padStart(last.length, '\u2007')} / ${estimateMark}${last}`
        : '',
    );
  });
  viewer.watch(['sourceStatus'], ({ sourceStatus }) => setText(byId('source-status'), sourceStatus ?? ''));
}

function showChannels(viewer: Viewer): void {
  const group = byId('channels');
  let listed = '';
  viewer.watch(['plans', 'channel'], ({ plans, channel }) => {
    const names = plans?.left ? channelNames(plans.left.format) : [];
    if (names.join() !== listed) {
      listed = names.join();
      const buttons = ['All', ...names].map((name, index) => {
        const value = index ? name.toLowerCase() : '';
        const title = `${index ? `Show only the ${name} channel` : 'Show all channels'} (C)`;
        return create(
          'button',
          { type: 'button', value, title, onclick: () => viewer.set({ channel: value || undefined }) },
          name,
        );
      });
      group.replaceChildren(...(names.length ? buttons : []));
    }
    if (channel && names.length && !names.some((name) => name.toLowerCase() === channel))
      viewer.set({ channel: undefined });
    for (const button of group.querySelectorAll('button')) setPressed(button, button.value === (channel ?? ''));
  });
}

function showFileSteps(viewer: Viewer): void {
  viewer.watch(['files', 'file', 'source'], ({ files = [], file, source }) => {
    byId('file-steps').hidden = source !== 'file' || files.length < 2;
    const position = files.findIndex(({ name }) => name === file) + 1;
    setText(byId('file-position'), `File ${position || '–'} of ${files.length}`);
  });
}

function showTools(viewer: Viewer): void {
  viewer.watch(['tool', 'plans', 'side', 'probe'], (session) => {
    const { tool, probe } = session;
    byId('pick-grey').hidden = !canWhiteBalance(session);
    if (tool === 'grey' && !canWhiteBalance(session))
      viewer.set({ tool: undefined, notice: 'White balance applies only to Bayer frames.' });
    setPressed(byId('pick-grey'), tool === 'grey');
    setPressed(byId('mark-region'), tool === 'region');
    byId('aim').hidden = tool !== 'grey' || Boolean(probe);
    const hints = {
      grey: `Click something grey, or press Enter to pick at the ${probe ? 'probe' : 'ring'}`,
      region: 'Drag over the picture, or type a region',
    };
    setText(byId('tool-hint'), tool ? hints[tool] : '');
  });
}

export function showToolbar(viewer: Viewer): void {
  showTransport(viewer);
  showFileSteps(viewer);
  showChannels(viewer);
  showTools(viewer);
  viewer.watch(['viewport', 'rightSettings', 'showSites'], ({ viewport, view, rightSettings, showSites }) => {
    const percent = 100 * devicePixelRatio * (viewport?.view.zoom ?? 1);
    setText(byId('zoom'), percent >= 1000 ? `${Math.round(percent / 100)}×` : `${Math.round(percent)}%`);
    setPressed(byId('fit'), !view);
    setPressed(byId('split'), Boolean(rightSettings));
    setPressed(byId('sites'), showSites && (viewport?.view.zoom ?? 0) >= MIN_SITES_ZOOM);
  });
}
