// The viewer's entry point. It creates the session, asks the `v4l2-canvas view` command what it serves, reads the URL,
// and starts each component of the page.

import '../src/element/index.js';
import { showChanges } from './panel/changes.js';
import { showFindings } from './panel/findings.js';
import { showHistogram } from './panel/histogram.js';
import { showRegion } from './panel/region.js';
import { showSettings } from './panel/settings.js';
import { showSourceControls } from './panel/source-controls.js';
import { followCommand } from './session/follow-command.js';
import { messageOf } from './session/signals.js';
import { queryServer } from './sources/served.js';
import { showDivider } from './stage/divider.js';
import { handleGestures } from './stage/gestures.js';
import { showOverlay } from './stage/overlay.js';
import { placePictures } from './stage/placement.js';
import { showProbe } from './stage/probe-card.js';
import { sendViewRequests } from './stage/view-request.js';
import { syncAddressBar } from './ui/address-bar.js';
import { listCommands } from './ui/commands.js';
import { showComparison } from './ui/comparison.js';
import { showConnection } from './ui/connection.js';
import { handleFileInput } from './ui/file-input.js';
import { showGuesses } from './ui/guesses.js';
import { showMessages } from './ui/messages.js';
import { trackPinnedHeight } from './ui/pinned-height.js';
import { bindCommands } from './ui/shortcuts.js';
import { showToolbar } from './ui/toolbar.js';
import { createViewer } from './viewer.js';

/** Each component displays some of the viewer's state and handles the user's input. They can start in any order. */
const COMPONENTS = [
  handleFileInput,
  handleGestures,
  placePictures,
  sendViewRequests,
  showChanges,
  showComparison,
  showConnection,
  showDivider,
  showFindings,
  showGuesses,
  showHistogram,
  showMessages,
  showOverlay,
  showProbe,
  showRegion,
  showSettings,
  showSourceControls,
  showToolbar,
  trackPinnedHeight,
];

async function main(): Promise<void> {
  const viewer = createViewer();
  let problem: string | undefined;
  const command = await queryServer().catch((error) => {
    problem = messageOf(error);
    return undefined;
  });
  if (command) await followCommand(viewer, viewer.actions, command);
  syncAddressBar(viewer, { source: command?.hasSource || problem ? 'file' : 'scene', pausedFrame: command?.frame });
  if (problem) viewer.notify(problem);
  for (const component of COMPONENTS) component(viewer);
  bindCommands(listCommands(viewer));
}

void main();
