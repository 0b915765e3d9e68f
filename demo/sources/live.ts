import { frameLayout } from '../../src/index.js';
import { LOSSY_WARNING, mergeHints } from '../../src/readers/index.js';
import { applySettings, layoutSettingsOf } from '../../src/settings/index.js';
import { type LiveFrame, StreamClient, type StreamStatus } from '../../src/stream/client/client.js';
import type { Frame, FrameFormat } from '../../src/types.js';
import { parseTexts, pick, printHints, printTexts, SOURCE_NAMES, sameTexts } from '../state/setting-strings.js';
import { fingerprint } from './fingerprint.js';
import { inWorker } from './in-worker.js';
import { Meter } from './meter.js';
import type { Source, SourceFrame, Told } from './source.js';

const FIGURES_MS = 500;
/** Findings need a whole frame. One is fetched for them only if that holds the picture up for less than this. */
const EXAMINE_SECONDS = 0.5;

const layoutTexts = (format: FrameFormat) => pick(printHints(format), SOURCE_NAMES);

/** A bridge's stream. */
export function liveSource(name: string, url: string, told: Told): Source {
  // These outlast a restart, so that a frozen frame can be read under another layout.
  let last: SourceFrame | undefined;
  /** The last frame that came whole, while the format is still the same. */
  let whole: Frame | undefined;
  let lossy = false;
  const meter = new Meter();
  const stated = () => whole && layoutTexts(whole);

  function remember(shot: SourceFrame): void {
    if (!shot.excerpt) whole = shot.frame;
    else if (!sameTexts(layoutTexts(shot.excerpt.source), stated() ?? {})) whole = undefined;
    // Its memory is about to be used for another frame.
    else if (whole === last?.frame) whole = structuredClone(whole);
    last = shot;
  }

  return {
    name,
    live: true,
    said: { flag: told.flags },
    told,
    stated,
    async examine(texts, _, signal) {
      if (!whole) throw new Error('No whole frame has come.');
      const said = parseTexts(texts);
      const frame = applySettings(mergeHints(whole, layoutSettingsOf(said) as Frame), said);
      const capture = fingerprint(printTexts(stated() ?? {}));
      // A codec's ringing would pass for full range.
      return { capture, findings: lossy ? [] : await inWorker('examineFrame', frame, undefined, signal) };
    },
    async start(texts, sink) {
      const layout = layoutSettingsOf(parseTexts(texts)) as Frame;
      let frozen = true;
      /** Asked for before a freeze, and come after. The bridge will not send it again. */
      let late: SourceFrame | undefined;

      const showFigures = () => sink.status(last && !frozen ? meter.describe(performance.now()) : '');
      const pace = () => client.setPaused(document.hidden || (frozen && last !== undefined));
      // A failure shows in the connection's state, and it is asked for again when that changes.
      const fetchQuietly = () => void client.fetchFullFrame().catch(() => {});
      const completeFrozen = () => frozen && last?.excerpt && fetchQuietly();
      function show(shot: SourceFrame | undefined): void {
        if (!shot) return;
        remember(shot);
        sink.show(shot.excerpt ? shot : { ...shot, frame: mergeHints(shot.frame, layout) });
      }
      function setFrozen(wanted: boolean): void {
        frozen = wanted;
        show(frozen ? last : (late ?? last));
        if (!frozen) late = undefined;
        pace();
        completeFrozen();
        showFigures();
      }

      async function onFrame({ frame, reduction: excerpt, dropped, time, ...about }: LiveFrame): Promise<void> {
        const { rate } = client;
        // No copy is needed: while frozen it asks for nothing after `late`, so the bytes of both last.
        const shot = { frame, index: last ? last.index + 1 + dropped : 0, excerpt: excerpt && { ...excerpt, rate } };
        lossy = about.lossy;
        if (frozen && last && !last.excerpt) {
          late = shot;
          return;
        }
        show(shot);
        pace();
        completeFrozen();
        if (excerpt && !whole && !lossy && 8 * frameLayout(excerpt.source).size < EXAMINE_SECONDS * (rate ?? 0))
          fetchQuietly();
        await new Promise(requestAnimationFrame);
        const now = performance.now();
        meter.add(now, now - time, dropped);
      }
      function onStatus(status: StreamStatus): void {
        sink.connection(status);
        completeFrozen();
      }

      const client = new StreamClient(url, { onFrame, onStatus }, true);
      const timer = setInterval(showFigures, FIGURES_MS);
      document.addEventListener('visibilitychange', pace);

      return {
        get warnings() {
          return lossy ? [LOSSY_WARNING] : [];
        },
        wish: (wish) => client.setView(wish),
        fetchWhole: () => client.fetchFullFrame(),
        play: () => setFrozen(false),
        hold: () => setFrozen(true),
        close() {
          client.close();
          clearInterval(timer);
          document.removeEventListener('visibilitychange', pace);
        },
      };
    },
  };
}
