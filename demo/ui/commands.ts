// The table of the viewer's commands, with the keys and buttons that trigger each one.

import {
  moveProbe,
  nextChannel,
  resetSettings,
  showWrongSiting,
  stepFrames,
  toggleDifference,
  togglePlay,
  toggleSplit,
} from '../session/actions.js';
import { stepFiles } from '../session/files.js';
import type { Tool, Viewer } from '../session/session.js';
import { cancelToolOrSelection, toggleTool, whiteBalanceAtProbe } from '../session/tools.js';
import { MIN_SITES_ZOOM } from '../stage/overlay.js';
import type { Viewport } from '../stage/viewport.js';
import type { View } from '../state/state.js';
import { byId, setPressed } from './dom.js';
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

function showPanel(isShown: boolean): void {
  byId('panel').hidden = !isShown;
  setPressed(byId('toggle-panel'), isShown);
}

function openFormatSearch(): void {
  showPanel(true);
  const input = byId('set-pixel-format');
  input.closest('details')?.setAttribute('open', '');
  input.focus();
  input.click();
}

function goToFindings(): void {
  showPanel(true);
  byId('findings').scrollIntoView({ block: 'nearest' });
  byId('finding-list').querySelector('button')?.focus();
}

export function listCommands(viewer: Viewer): Command[] {
  const changeView = (change: (viewport: Viewport) => View) => {
    if (viewer.state.viewport) viewer.set({ view: change(viewer.state.viewport) });
  };
  const pan = ([dx, dy]: readonly [number, number]) =>
    changeView((viewport) => viewport.panned(-PAN_STEP * dx, -PAN_STEP * dy));
  /** Toggles the sample sites. If the zoom is too low to show them, this turns them on and zooms in. */
  const toggleSites = () => {
    const { showSites, viewport, probe } = viewer.state;
    const isTooFarOut = viewport && Math.min(viewport.pixelSize.width, viewport.pixelSize.height) < MIN_SITES_ZOOM;
    viewer.set({ showSites: isTooFarOut || !showSites });
    if (isTooFarOut) changeView(({ view }) => ({ ...view, ...probe, zoom: 48 }));
  };
  const selectTool = (tool: Tool) => {
    toggleTool(viewer, tool);
    byId('stage').focus({ preventScroll: true });
  };
  const arrows = Object.keys(ARROWS);

  return [
    {
      label: 'Play, pause or freeze',
      keys: [' ', 'k'],
      caption: 'Space',
      buttons: ['play'],
      run: () => togglePlay(viewer),
    },
    { label: 'Previous frame', keys: [','], buttons: ['previous'], run: () => stepFrames(viewer, -1) },
    { label: 'Next frame', keys: ['.'], buttons: ['next'], run: () => stepFrames(viewer, 1) },
    { label: 'First frame', keys: ['Home'], run: () => stepFrames(viewer, -Infinity) },
    { label: 'Last frame', keys: ['End'], run: () => stepFrames(viewer, Infinity) },
    { label: 'Previous file', keys: ['[', 'b'], buttons: ['previous-file'], run: () => stepFiles(viewer, -1) },
    { label: 'Next file', keys: [']', 'n'], buttons: ['next-file'], run: () => stepFiles(viewer, 1) },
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
    { label: 'Fit the picture', keys: ['0'], buttons: ['fit'], run: () => viewer.set({ view: undefined }) },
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
      run: () => cancelToolOrSelection(viewer),
    },
    { label: 'Statistics of a region', keys: ['e'], buttons: ['mark-region'], run: () => selectTool('region') },
    { label: 'White balance from a grey patch', keys: ['a'], buttons: ['pick-grey'], run: () => selectTool('grey') },
    { label: 'Pick the grey patch under the probe', keys: ['Enter'], run: () => whiteBalanceAtProbe(viewer) },
    { label: 'Next channel', keys: ['c'], run: () => nextChannel(viewer) },
    { label: 'Split view', keys: ['s'], buttons: ['split'], run: () => toggleSplit(viewer) },
    { label: 'Difference picture', keys: ['d'], buttons: ['difference'], run: () => toggleDifference(viewer) },
    { label: 'Mark sample sites', keys: ['m'], buttons: ['sites'], run: toggleSites },
    { label: 'Show a wrong siting', keys: ['w'], buttons: ['dial'], run: () => showWrongSiting(viewer) },
    { label: 'Go to the findings', keys: ['i'], buttons: ['findings-count'], run: goToFindings },
    { label: 'Find a format', keys: ['f', '/'], run: openFormatSearch },
    { label: 'Open files', keys: ['o'], buttons: ['open'], run: () => byId('file').click() },
    { label: 'Open a folder', keys: [], buttons: ['open-folder'], run: () => byId('folder').click() },
    { label: 'Save a PNG', keys: ['p'], buttons: ['save'], run: () => void savePng(viewer) },
    { label: 'Save the raw frame', keys: ['r'], buttons: ['save-raw'], run: () => void saveRaw(viewer) },
    {
      label: 'Reduce live frames for a slow link',
      keys: ['l'],
      buttons: ['adaptive'],
      run: () => viewer.set({ fullFrames: !viewer.state.fullFrames }),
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
    { label: 'Reset settings', keys: [], buttons: ['reset', 'reset-after-error'], run: () => resetSettings(viewer) },
  ];
}
