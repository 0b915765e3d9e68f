import '../src/element/index.js';
import { showFindings } from './panel/findings.js';
import { showHistogram } from './panel/histogram.js';
import { showSettings } from './panel/settings.js';
import { showSourceControls } from './panel/source-controls.js';
import { followView } from './session/adapt.js';
import { followAddressBar } from './session/address-bar.js';
import { followSourceChoice } from './session/choose-source.js';
import { followServed } from './session/files.js';
import { followShots } from './session/prepare-frames.js';
import { runFindings } from './session/run-findings.js';
import { runOther } from './session/run-other.js';
import { runSource } from './session/run-source.js';
import { createViewer, messageOf } from './session/session.js';
import { askServer } from './sources/served.js';
import { showDifference } from './stage/difference.js';
import { showDivider } from './stage/divider.js';
import { followGestures } from './stage/gestures.js';
import { showOverlay } from './stage/overlay.js';
import { showPictures } from './stage/pictures.js';
import { showProbe } from './stage/probe-card.js';
import { showRegion } from './stage/region-card.js';
import { INITIAL } from './state/state.js';
import { listCommands } from './ui/commands.js';
import { showComparison } from './ui/comparison.js';
import { showConnection } from './ui/connection.js';
import { showGuesses } from './ui/guesses.js';
import { acceptInput } from './ui/intake.js';
import { showMessages } from './ui/messages.js';
import { keepClearOfPicture } from './ui/pinned.js';
import { bindCommands } from './ui/shortcuts.js';
import { showToolbar } from './ui/toolbar.js';

const PARTS = [
  // From a choice of source to pixels, in that order.
  followSourceChoice,
  runSource,
  runOther,
  runFindings,
  followShots,
  showPictures,
  followView,
  showDifference,
  // Each of the rest watches the session and changes it.
  showOverlay,
  showProbe,
  showRegion,
  showDivider,
  followGestures,
  showToolbar,
  showComparison,
  showGuesses,
  showMessages,
  showConnection,
  showSourceControls,
  showFindings,
  showSettings,
  showHistogram,
  keepClearOfPicture,
  acceptInput,
];

async function main(): Promise<void> {
  const viewer = createViewer(INITIAL);
  let problem: string | undefined;
  const served = await askServer().catch((error) => {
    problem = messageOf(error);
    return undefined;
  });
  if (served) await followServed(viewer, served);
  followAddressBar(viewer, { source: served || problem ? 'file' : 'scene', frame: served?.frame });
  if (problem) viewer.set({ notice: problem });
  for (const part of PARTS) part(viewer);
  bindCommands(listCommands(viewer));
}

void main();
