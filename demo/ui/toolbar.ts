// The toolbar under the picture: playback controls, file navigation, channels, tools and zoom.

import { computed, effect } from '@preact/signals-core';
import type { Viewer } from '../viewer.js';
import { arrangeChildren, byId, create, setPressed, setText } from './dom.js';

const ICON_PATHS = { Play: 'M4 2v12l10-6z', Pause: 'M3.5 2h3v12h-3zM9.5 2h3v12h-3z' };

function showTransport({ view, frames }: Viewer): void {
  const scrub = byId('scrub', HTMLInputElement);
  scrub.addEventListener('input', () => view.pauseAt(scrub.valueAsNumber));

  effect(() => {
    const playback = frames.playback.value;
    const action = playback && frames.isPlaying.value ? 'Pause' : 'Play';
    byId('play').ariaLabel = action;
    byId('play-shape', SVGPathElement).setAttribute('d', ICON_PATHS[action]);
    byId('transport').classList.toggle('still', !playback || playback.timeline?.frameCount === 1);
    for (const id of ['previous', 'next', 'scrub', 'position'])
      byId(id).hidden = Boolean(playback && !playback.timeline);
  });

  effect(() => {
    const index = frames.left.value?.index;
    const { frameCount = 1, frameCountIsExact = true } = frames.playback.value?.timeline ?? {};
    scrub.max = String(frameCount - 1);
    scrub.value = String(view.pausedFrame.value ?? index ?? 0);
    // Pad with figure spaces, which are as wide as digits, so that the slider beside this text keeps its length.
    const number = String((index ?? 0) + 1).padStart(String(frameCount).length, '\u2007');
    const text = index === undefined ? '' : `Frame ${number} of ${frameCountIsExact ? '' : 'about '}${frameCount}`;
    setText(byId('position'), text);
    scrub.ariaValueText = text;
    byId('position').title = `Links, saved files and --frame count from 0, so they call this frame ${index}.`;
  });
  effect(() => setText(byId('source-status'), frames.status.value));
}

function showChannels({ view, pictures }: Viewer): void {
  const group = byId('channels');
  const buttonFor = (label: string, value: string, title: string) =>
    create(
      'button',
      { type: 'button', value, title: `${title} (C)`, onclick: () => view.showChannel(value || undefined) },
      label,
    );
  const buttons = computed(() => {
    const names = pictures.channels.value;
    const single = names?.map((name) => buttonFor(name, name.toLowerCase(), `Show only the ${name} channel`));
    return single ? [buttonFor('All', '', 'Show all channels'), ...single] : [];
  });
  effect(() => {
    arrangeChildren(group, buttons.value);
    for (const button of buttons.value) setPressed(button, button.value === (pictures.channel.value ?? ''));
  });
}

function showFileSteps({ sources }: Viewer): void {
  effect(() => {
    const files = sources.files.value;
    const { kind, name } = sources.left.value;
    byId('file-steps').hidden = kind !== 'file' || files.length < 2;
    const position = files.findIndex((file) => file.name === name) + 1;
    setText(byId('file-position'), `File ${position || '–'} of ${files.length}`);
  });
}

function showTools({ sources, view, pictures, comparison, stage }: Viewer): void {
  effect(() => {
    const isBayer = pictures.plans[comparison.side.value].value?.format.model === 'bayer';
    const tool = view.tool.value === 'grey' && !isBayer ? undefined : view.tool.value;
    const probe = view.probe.value;
    byId('tools').hidden = byId('zoom-controls').hidden = sources.isWaitingForFile.value;
    byId('pick-grey').hidden = !isBayer;
    setPressed(byId('pick-grey'), tool === 'grey');
    setPressed(byId('mark-region'), tool === 'region');
    setPressed(byId('sites'), view.showSites.value && stage.fitsSites.value);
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
  effect(() => {
    const percent = 100 * devicePixelRatio * (viewer.stage.viewport.value?.view.zoom ?? 1);
    setText(byId('zoom'), percent >= 1000 ? `${Math.round(percent / 100)}×` : `${Math.round(percent)}%`);
    setPressed(byId('fit'), !viewer.view.zoom.value);
  });
}
