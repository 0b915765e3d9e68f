// The table of the viewer's commands, with the keys and buttons that trigger each one.

import { reveal, showPanel } from '../panel/panel.js';
import type { Tool } from '../session/view.js';
import { moveProbe, showWrongSiting } from '../stage/view-actions.js';
import type { Viewport } from '../stage/viewport.js';
import type { View } from '../state/link.js';
import type { Viewer } from '../viewer.js';
import { copyLink } from './address-bar.js';
import { byId } from './dom.js';
import { openGpuCheck } from './gpu-check.js';
import { savePng, saveRaw } from './save.js';
import { openShader } from './shader.js';

/** An action that the user can trigger. Its shortcuts, buttons and line in the help dialog are all defined here. */
export interface Command {
  label: string;
  /**
   * Values of `KeyboardEvent.key`. Named keys, such as the arrows, take the prefix `Shift+` when Shift is held. The
   * help dialog shows the first key.
   */
  keys: readonly string[];
  /** The text to show in the help dialog instead of the first key. */
  caption?: string;
  /** The ids of the buttons that run the command. */
  buttons?: readonly string[];
  run(key: string): void;
}

const ARROWS: Record<string, readonly [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
const directionOf = (key: string) => ARROWS[key.replace('Shift+', '')] ?? [0, 0];
/** The distance that an arrow key pans, in CSS pixels. */
const PAN_STEP = 64;

function openFormatSearch(): void {
  const input = reveal(byId('set-pixel-format'));
  input.focus();
  input.click();
}

/** Moves the focus to the first button in a section's list, or else to the section's own button. */
function goTo(id: string): void {
  const section = reveal(byId(id));
  (section.querySelector<HTMLElement>('li button') ?? section.querySelector('button'))?.focus();
}

/** Lets the user type into a text box at once, unless that would bring up a touch screen's keyboard. */
function offerTyping(id: string): void {
  if (matchMedia('(pointer: coarse)').matches) return;
  byId(id).focus();
  byId(id, HTMLInputElement).select();
}

export function listCommands(viewer: Viewer): Command[] {
  const { view, pictures, stage, actions } = viewer;
  function changeView(change: (viewport: Viewport) => View): void {
    if (stage.viewport.value) view.zoomTo(change(stage.viewport.value));
  }
  const pan = ([dx, dy]: readonly [number, number]) =>
    changeView((viewport) => viewport.panned(-PAN_STEP * dx, -PAN_STEP * dy));

  /** If the zoom is too low to show the sample positions, this turns them on and zooms in. */
  function toggleSites(): void {
    view.setShowSites(!stage.fitsSites.value || !view.showSites.value);
    if (!stage.fitsSites.value) changeView((viewport) => ({ ...viewport.view, ...view.probe.value, zoom: 48 }));
  }
  function toggleTool(tool: Tool): void {
    view.selectTool(view.tool.value === tool ? undefined : tool);
    stage.element.focus({ preventScroll: true });
  }
  function toggleRegionTool(): void {
    toggleTool('region');
    if (!view.tool.value) return;
    reveal(byId('region'));
    offerTyping('region-box');
  }
  function toggleGreyTool(): void {
    if (pictures.selected.value?.plan.format.model === 'bayer') toggleTool('grey');
    else viewer.notify('White balance applies only to Bayer frames.');
  }
  function pickGreyAtProbe(): void {
    const target = view.probe.value ?? stage.viewport.value?.view;
    if (view.tool.value === 'grey' && target)
      void actions.pickGrey({ x: Math.floor(target.x), y: Math.floor(target.y) });
  }
  function probeByCoordinates(): void {
    moveProbe(viewer, 0, 0);
    offerTyping('probe-box');
  }
  function clearToolOrSelection(): void {
    if (view.tool.value) view.selectTool(undefined);
    else if (view.probe.value) view.pinProbe(undefined);
    else view.markRegion(undefined);
  }
  const arrows = Object.keys(ARROWS);

  return [
    {
      label: 'Play or pause',
      keys: [' ', 'k'],
      caption: 'Space',
      buttons: ['play'],
      run: actions.togglePlay,
    },
    { label: 'Previous frame', keys: [','], buttons: ['previous'], run: () => actions.stepFrames(-1) },
    { label: 'Next frame', keys: ['.'], buttons: ['next'], run: () => actions.stepFrames(1) },
    { label: 'First frame', keys: ['Home'], run: () => actions.stepFrames(-Infinity) },
    { label: 'Last frame', keys: ['End'], run: () => actions.stepFrames(Infinity) },
    { label: 'Previous file', keys: ['[', 'b'], buttons: ['previous-file'], run: () => actions.stepFiles(-1) },
    { label: 'Next file', keys: [']', 'n'], buttons: ['next-file'], run: () => actions.stepFiles(1) },
    {
      label: 'Zoom in',
      keys: ['+', '='],
      buttons: ['zoom-in'],
      run: () => changeView((viewport) => viewport.zoomedByStep(1)),
    },
    {
      label: 'Zoom out',
      keys: ['-'],
      buttons: ['zoom-out'],
      run: () => changeView((viewport) => viewport.zoomedByStep(-1)),
    },
    { label: 'Fit the picture', keys: ['0'], buttons: ['fit'], run: () => view.zoomTo(undefined) },
    {
      label: 'Actual size',
      keys: ['1'],
      buttons: ['zoom'],
      run: () => changeView((viewport) => viewport.zoomed(1 / devicePixelRatio)),
    },
    { label: 'Pan', keys: arrows, caption: 'Arrows', run: (key) => pan(directionOf(key)) },
    {
      label: 'Pin and move the probe',
      keys: arrows.map((key) => `Shift+${key}`),
      caption: 'Shift+Arrows',
      run: (key) => moveProbe(viewer, ...directionOf(key)),
    },
    {
      label: 'Clear the tool, probe or region',
      keys: ['Escape'],
      caption: 'Esc',
      run: clearToolOrSelection,
    },
    { label: 'Probe a pixel by its coordinates', keys: ['x'], buttons: ['place-probe'], run: probeByCoordinates },
    { label: 'Statistics of a region', keys: ['e'], buttons: ['mark-region'], run: toggleRegionTool },
    { label: 'White balance from a grey patch', keys: ['a'], buttons: ['pick-grey'], run: toggleGreyTool },
    { label: 'Pick the grey patch under the probe', keys: ['Enter'], run: pickGreyAtProbe },
    { label: 'Next channel', keys: ['c'], run: actions.nextChannel },
    { label: 'Compare two files or two settings', keys: ['s'], buttons: ['split'], run: actions.toggleComparison },
    { label: 'Difference picture', keys: ['d'], buttons: ['difference'], run: actions.toggleDifference },
    { label: 'Mark where the samples are', keys: ['m'], buttons: ['sites'], run: toggleSites },
    { label: 'Show a wrong siting', keys: ['w'], buttons: ['dial'], run: () => showWrongSiting(viewer) },
    { label: 'Go to the findings', keys: ['i'], buttons: ['findings-count'], run: () => goTo('findings') },
    { label: 'Go to the changed settings', keys: [], buttons: ['changes-count'], run: () => goTo('changes') },
    { label: 'Find a format', keys: ['f', '/'], run: openFormatSearch },
    { label: 'Open files', keys: ['o'], buttons: ['open', 'open-first', 'open-own'], run: () => byId('file').click() },
    { label: 'Open a folder', keys: [], buttons: ['open-folder'], run: () => byId('folder').click() },
    {
      label: 'Open a file on the right side',
      keys: [],
      buttons: ['open-right'],
      run: () => byId('right-file').click(),
    },
    { label: 'Copy a link to this view', keys: ['y'], buttons: ['copy-link'], run: () => void copyLink(viewer) },
    { label: 'Save a PNG', keys: ['p'], buttons: ['save'], run: () => void savePng(viewer) },
    { label: 'Save the raw frame', keys: ['r'], buttons: ['save-raw'], run: () => void saveRaw(viewer) },
    {
      label: 'Reduce live frames on a slow network',
      keys: ['l'],
      buttons: ['adaptive'],
      run: () => view.setFullFrames(!view.fullFrames.value),
    },
    { label: 'Generated shader', keys: ['g'], buttons: ['shader'], run: () => openShader(viewer) },
    { label: 'Check this GPU', keys: ['u'], buttons: ['check-gpu'], run: () => void openGpuCheck(viewer) },
    {
      label: 'Show or hide settings',
      keys: ['h'],
      buttons: ['toggle-panel'],
      run: () => showPanel(Boolean(byId('panel').hidden)),
    },
    {
      label: 'List the keys',
      keys: ['?'],
      buttons: ['help'],
      run: () => byId('help-dialog', HTMLDialogElement).showModal(),
    },
    { label: 'Reset settings', keys: [], buttons: ['reset', 'reset-after-error'], run: actions.reset },
  ];
}
