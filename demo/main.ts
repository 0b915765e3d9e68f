import '../src/element/index.js';
import { showHistogram } from './panel/histogram.js';
import { showSettings } from './panel/settings.js';
import { showSourceControls } from './panel/source-controls.js';
import { followAddressBar } from './session/address-bar.js';
import { followSourceChoice } from './session/choose-source.js';
import { followShots } from './session/readings.js';
import { runSource } from './session/run-source.js';
import { createViewer, messageOf } from './session/session.js';
import { servedSource } from './sources/served.js';
import { showDivider } from './stage/divider.js';
import { followGestures } from './stage/gestures.js';
import { showOverlay } from './stage/overlay.js';
import { showPictures } from './stage/pictures.js';
import { showProbe } from './stage/probe-card.js';
import { INITIAL } from './state/state.js';
import { listCommands } from './ui/commands.js';
import { showConnection } from './ui/connection.js';
import { showGuesses } from './ui/guesses.js';
import { acceptInput } from './ui/intake.js';
import { showMessages } from './ui/messages.js';
import { bindCommands } from './ui/shortcuts.js';
import { showToolbar } from './ui/toolbar.js';

const PARTS = [
  // From a choice of source to pixels, in that order.
  followSourceChoice,
  runSource,
  followShots,
  showPictures,
  // Each of the rest watches the session and changes it.
  showOverlay,
  showProbe,
  showDivider,
  followGestures,
  showToolbar,
  showGuesses,
  showMessages,
  showConnection,
  showSourceControls,
  showSettings,
  showHistogram,
  acceptInput,
];

async function main(): Promise<void> {
  const viewer = createViewer(INITIAL);
  let problem: string | undefined;
  const file = await servedSource().catch((error) => {
    problem = messageOf(error);
    return undefined;
  });
  viewer.set({ file });
  followAddressBar(viewer, file || problem ? 'file' : 'scene');
  if (problem) viewer.set({ notice: problem });
  for (const part of PARTS) part(viewer);
  bindCommands(listCommands(viewer));
}

void main();
