// The source for a live stream from the bridge, the part of the command that captures frames and streams them.

import { signal } from '@preact/signals-core';
import { frameLayout } from '../../src/index.js';
import { LOSSY_WARNING, mergeHints } from '../../src/readers/index.js';
import { applySettings, layoutSettingsOf } from '../../src/settings/index.js';
import { type LiveFrame, StreamClient, type StreamStatus } from '../../src/stream/client/client.js';
import type { Frame, FrameFormat } from '../../src/types.js';
import {
  parseSettingStrings,
  pick,
  SOURCE_SETTING_NAMES,
  serializeSettings,
  toSettingStrings,
} from '../state/setting-strings.js';
import { fingerprint } from './fingerprint.js';
import type { CommandLineSettings, Source, SourceFrame } from './source.js';
import { StreamStats } from './stream-stats.js';
import { runInWorker } from './worker-client.js';

const STATS_INTERVAL_MS = 500;
/**
 * The analysis needs a full frame. One is fetched for it only if the transfer would take less than this time, because
 * the picture stalls meanwhile.
 */
const MAX_FULL_FRAME_SECONDS = 0.5;

const fingerprintOfLayout = (format: FrameFormat) =>
  fingerprint(serializeSettings(pick(toSettingStrings(format), SOURCE_SETTING_NAMES)));

export function liveSource(name: string, url: string, commandLine: CommandLineSettings): Source {
  // These variables survive a restart, so that a paused frame can be read again with another layout.
  let lastFrame: SourceFrame | undefined;
  /** The most recent full frame. It is cleared when the stream's layout changes. */
  let lastFullFrame: Frame | undefined;
  let lossy = false;
  const stats = new StreamStats();
  const layoutFingerprint = signal<string>();

  function trackFrame(sourceFrame: SourceFrame): void {
    if (!sourceFrame.reduction) lastFullFrame = sourceFrame.frame;
    else if (fingerprintOfLayout(sourceFrame.reduction.source) !== layoutFingerprint.peek()) lastFullFrame = undefined;
    // Copy the full frame, because the client is about to reuse its buffer.
    else if (lastFullFrame === lastFrame?.frame) lastFullFrame = structuredClone(lastFullFrame);
    lastFrame = sourceFrame;
    layoutFingerprint.value = lastFullFrame && fingerprintOfLayout(lastFullFrame);
  }

  return {
    name,
    live: true,
    settingLayers: { flag: commandLine.flags },
    commandLine,
    get fingerprint() {
      return layoutFingerprint.value;
    },
    async analyze(settingStrings, _, abortSignal) {
      if (!lastFullFrame) throw new Error('No full frame has arrived yet.');
      const settings = parseSettingStrings(settingStrings);
      const frame = applySettings(mergeHints(lastFullFrame, layoutSettingsOf(settings) as Frame), settings);
      // A lossy stream is not analysed, because the codec's ringing would be mistaken for full range.
      return lossy ? [] : runInWorker('analyzeFrame', frame, undefined, abortSignal);
    },
    async start(settingStrings, sink) {
      const layout = layoutSettingsOf(parseSettingStrings(settingStrings)) as Frame;
      let isPaused = true;
      /** A frame that was requested before a pause and arrived after it. The bridge will not send it again. */
      let lateFrame: SourceFrame | undefined;

      const showStats = () => sink.status(lastFrame && !isPaused ? stats.describe(performance.now()) : '');
      const syncPaused = () => client.setPaused(document.hidden || (isPaused && lastFrame !== undefined));
      // A failure appears in the connection status, and `onStatus` retries the fetch when that status changes.
      const fetchIgnoringErrors = () => void client.fetchFullFrame().catch(() => {});
      function fetchFullFrameIfPaused(): void {
        if (isPaused && lastFrame?.reduction) fetchIgnoringErrors();
      }
      function show(sourceFrame: SourceFrame | undefined): void {
        if (!sourceFrame) return;
        trackFrame(sourceFrame);
        sink.show(
          sourceFrame.reduction ? sourceFrame : { ...sourceFrame, frame: mergeHints(sourceFrame.frame, layout) },
        );
      }
      function setPaused(pause: boolean): void {
        isPaused = pause;
        show(isPaused ? lastFrame : (lateFrame ?? lastFrame));
        if (!isPaused) lateFrame = undefined;
        syncPaused();
        fetchFullFrameIfPaused();
        showStats();
      }

      async function onFrame({ frame, reduction, dropped, time, ...metadata }: LiveFrame): Promise<void> {
        const bitsPerSecond = client.rate;
        // No copy is needed. While paused, the client requests nothing after `lateFrame`, so neither frame's buffer is
        // reused.
        const sourceFrame = {
          frame,
          index: lastFrame ? lastFrame.index + 1 + dropped : 0,
          reduction: reduction && { ...reduction, bitsPerSecond },
        };
        lossy = metadata.lossy;
        if (isPaused && lastFrame && !lastFrame.reduction) {
          lateFrame = sourceFrame;
          return;
        }
        show(sourceFrame);
        syncPaused();
        fetchFullFrameIfPaused();
        if (
          reduction &&
          !lastFullFrame &&
          !lossy &&
          8 * frameLayout(reduction.source).size < MAX_FULL_FRAME_SECONDS * (bitsPerSecond ?? 0)
        )
          fetchIgnoringErrors();
        await new Promise(requestAnimationFrame);
        const now = performance.now();
        stats.add(now, now - time, dropped);
      }
      function onStatus(status: StreamStatus): void {
        sink.connection(status);
        fetchFullFrameIfPaused();
      }

      const client = new StreamClient(url, { onFrame, onStatus }, true);
      const timer = setInterval(showStats, STATS_INTERVAL_MS);
      document.addEventListener('visibilitychange', syncPaused);

      return {
        get warnings() {
          return lossy ? [LOSSY_WARNING] : [];
        },
        requestView: (request) => client.setView(request),
        fetchFullFrame: () => client.fetchFullFrame(),
        play: () => setPaused(false),
        pauseAt: () => setPaused(true),
        close() {
          client.close();
          clearInterval(timer);
          document.removeEventListener('visibilitychange', syncPaused);
        },
      };
    },
  };
}
