// The viewer's entry point. It creates the store, asks the `v4l2-canvas view` command what it serves, reads the URL,
// and starts each component of the page.

import '../src/element/index.js';
import { showFindings } from './panel/findings.js';
import { showHistogram } from './panel/histogram.js';
import { showSettings } from './panel/settings.js';
import { showSourceControls } from './panel/source-controls.js';
import { syncAddressBar } from './session/address-bar.js';
import { openChosenSources } from './session/choose-source.js';
import { watchServedFiles } from './session/files.js';
import { prepareFrames } from './session/prepare-frames.js';
import { runAnalysis } from './session/run-analysis.js';
import { runRightSource } from './session/run-right-source.js';
import { runSource } from './session/run-source.js';
import { createViewer, messageOf } from './session/session.js';
import { sendViewRequests } from './session/view-request.js';
import { queryServer } from './sources/served.js';
import { showDifference } from './stage/difference.js';
import { showDivider } from './stage/divider.js';
import { handleGestures } from './stage/gestures.js';
import { showOverlay } from './stage/overlay.js';
import { showPictures } from './stage/pictures.js';
import { showProbe } from './stage/probe-card.js';
import { showRegion } from './stage/region-card.js';
import { INITIAL_STATE } from './state/state.js';
import { listCommands } from './ui/commands.js';
import { showComparison } from './ui/comparison.js';
import { showConnection } from './ui/connection.js';
import { handleFileInput } from './ui/file-input.js';
import { showGuesses } from './ui/guesses.js';
import { showMessages } from './ui/messages.js';
import { trackPinnedHeight } from './ui/pinned-height.js';
import { bindCommands } from './ui/shortcuts.js';
import { showToolbar } from './ui/toolbar.js';

/** Each component subscribes to the store. Watchers run in the order of this list. */
const COMPONENTS = [
  // These components form the pipeline from the chosen source to the pixels on screen, so their order matters.
  openChosenSources,
  runSource,
  runRightSource,
  runAnalysis,
  prepareFrames,
  showPictures,
  sendViewRequests,
  showDifference,
  // The remaining components display the session and handle the user's input.
  showOverlay,
  showProbe,
  showRegion,
  showDivider,
  handleGestures,
  showToolbar,
  showComparison,
  showGuesses,
  showMessages,
  showConnection,
  showSourceControls,
  showFindings,
  showSettings,
  showHistogram,
  trackPinnedHeight,
  handleFileInput,
];

async function main(): Promise<void> {
  const viewer = createViewer(INITIAL_STATE);
  let problem: string | undefined;
  const served = await queryServer().catch((error) => {
    problem = messageOf(error);
    return undefined;
  });
  if (served) await watchServedFiles(viewer, served);
  syncAddressBar(viewer, { source: served || problem ? 'file' : 'scene', pausedFrame: served?.frame });
  if (problem) viewer.set({ notice: problem });
  for (const component of COMPONENTS) component(viewer);
  bindCommands(listCommands(viewer));
}

void main();
