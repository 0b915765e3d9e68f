import { StreamClient } from '../../src/live/client.js';
import { applySettings, layoutOf } from '../../src/settings/index.js';
import { mergeHints } from '../../src/sources/index.js';
import type { Frame } from '../../src/types.js';
import { parseTexts, pick, printHints, printTexts, SOURCE_NAMES } from '../state/texts.js';
import { fingerprint } from './fingerprint.js';
import { inWorker } from './in-worker.js';
import { Meter } from './meter.js';
import type { Shot, Source, Told } from './source.js';

const FIGURES_MS = 500;

/** A bridge's stream. */
export function liveSource(name: string, url: string, told: Told): Source {
  // These outlast a restart, so that a frozen frame can be read under another layout.
  let last: Shot | undefined;
  const meter = new Meter();
  const stated = () => last && pick(printHints(last.frame), SOURCE_NAMES);

  return {
    name,
    live: true,
    said: { flag: told.flags },
    told,
    stated,
    async examine(texts, _, signal) {
      if (!last) throw new Error('No frame has come.');
      const said = parseTexts(texts);
      const frame = applySettings(mergeHints(last.frame, layoutOf(said) as Frame), said);
      const capture = fingerprint(printTexts(stated() ?? {}));
      return { capture, findings: await inWorker('examineFrame', frame, undefined, signal) };
    },
    async start(texts, sink) {
      const layout = layoutOf(parseTexts(texts)) as Frame;
      let frozen = true;
      /** Asked for before a freeze, and come after. The bridge will not send it again. */
      let late: Shot | undefined;

      const showFigures = () => sink.status(last && !frozen ? meter.describe(performance.now()) : '');
      const pace = () => client.setPaused(document.hidden || (frozen && last !== undefined));
      function show(shot: Shot | undefined): void {
        last = shot;
        if (shot) sink.show({ ...shot, frame: mergeHints(shot.frame, layout) });
      }
      function setFrozen(wanted: boolean): void {
        frozen = wanted;
        show(frozen ? last : (late ?? last));
        if (!frozen) late = undefined;
        pace();
        showFigures();
      }

      const client = new StreamClient(url, {
        async onFrame({ frame, dropped, time }) {
          // No copy is needed: while frozen it asks for nothing after `late`, so the bytes of both last.
          const shot = { frame, index: last ? last.index + 1 + dropped : 0 };
          if (frozen && last) {
            late = shot;
            return;
          }
          show(shot);
          pace();
          await new Promise(requestAnimationFrame);
          const now = performance.now();
          meter.add(now, now - time, dropped);
        },
        onStatus: sink.connection,
      });
      const timer = setInterval(showFigures, FIGURES_MS);
      document.addEventListener('visibilitychange', pace);

      return {
        warnings: [],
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
