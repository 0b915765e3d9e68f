// Where the user is looking, and with which tool. None of this changes how a source is read.

import { action, signal } from '@preact/signals-core';
import type { FramePoint } from '../../src/analysis/inspect/index.js';
import type { Rect } from '../../src/geometry.js';
import type { Link, Position, View } from '../state/link.js';
import { withReadonlySignals } from './signals.js';

/** The tool that handles the next click or drag on the picture: picking a grey patch, or marking a region. */
export type Tool = 'grey' | 'region';

export type ViewState = ReturnType<typeof createViewState>;

export function createViewState() {
  const pausedFrame = signal<number>();
  const channel = signal<string>();
  const zoom = signal<View>();
  const probe = signal<FramePoint>();
  const region = signal<Rect>();
  const tool = signal<Tool>();
  const showSites = signal(true);
  const fullFrames = signal(false);

  const setterOf = <T>(target: { value: T }) =>
    action((value: T) => {
      target.value = value;
    });

  const moveTo = action((position: Position) => {
    pausedFrame.value = position.pausedFrame;
    channel.value = position.channel;
    zoom.value = position.view;
    probe.value = position.probe;
    region.value = position.region;
  });

  return withReadonlySignals({
    pausedFrame,
    channel,
    zoom,
    probe,
    region,
    tool,
    showSites,
    fullFrames,
    position: (): Position => ({
      pausedFrame: pausedFrame.value,
      channel: channel.value,
      view: zoom.value,
      probe: probe.value,
      region: region.value,
    }),
    moveTo,
    load: action((link: Link) => {
      moveTo(link);
      showSites.value = link.showSites;
      fullFrames.value = link.fullFrames;
    }),
    /** Pauses at a frame, or with `undefined`, plays. */
    pauseAt: setterOf<number | undefined>(pausedFrame),
    showChannel: setterOf<string | undefined>(channel),
    /** Sets the pan and zoom, or with `undefined`, fits the picture. */
    zoomTo: setterOf<View | undefined>(zoom),
    pinProbe: setterOf<FramePoint | undefined>(probe),
    markRegion: setterOf<Rect | undefined>(region),
    selectTool: setterOf<Tool | undefined>(tool),
    setShowSites: setterOf<boolean>(showSites),
    setFullFrames: setterOf<boolean>(fullFrames),
  });
}
