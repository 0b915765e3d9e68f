import { asBytes, copyBuffers } from '../../src/formats/buffers.js';
import { nextRefresh, StreamClient } from '../../src/live/client.js';
import { LAYOUT_KEYS } from '../../src/sources/fields.js';
import { mergeHints } from '../../src/sources/hints.js';
import type { Frame } from '../../src/types.js';
import { parseTexts, type Texts } from '../state/texts.js';
import { Meter } from './meter.js';
import type { Shot, Source } from './source.js';

const FIGURES_MS = 500;

/** The client reuses a frame's bytes, so they are copied; into those of `spent`, if they fit. */
function keep(frame: Frame, spent: Frame | undefined): Frame {
  const buffersOf = (each?: Frame) => [each?.data].flat().flatMap((buffer) => asBytes(buffer) ?? []);
  return { ...frame, data: copyBuffers(buffersOf(frame), buffersOf(spent)) };
}

/** A bridge's stream. `flags` is how the command was told to draw it. */
export function liveSource(name: string, url: string, flags: Texts): Source {
  // These outlast a restart, so that a frozen frame can be read under another layout.
  let last: Shot | undefined;
  const meter = new Meter();

  return {
    name,
    live: true,
    said: { flag: flags },
    async start(texts, sink) {
      const said = parseTexts(texts);
      const layout = Object.fromEntries(LAYOUT_KEYS.map((key) => [key, said[key]])) as unknown as Frame;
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
          const shot = {
            frame: keep(frame, frozen ? undefined : last?.frame),
            index: last ? last.index + 1 + dropped : 0,
          };
          if (frozen && last) {
            late = shot;
            return;
          }
          show(shot);
          pace();
          await nextRefresh();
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
