// Reads frames for both sides. The left source plays at its own pace, and the right file follows it frame for frame.

import { action, computed, effect, signal, untracked } from '@preact/signals-core';
import { SourceError } from '../../src/readers/index.js';
import { describeValue } from '../../src/settings/index.js';
import type { StreamStatus } from '../../src/stream/client/client.js';
import type { FrameSequence, FrameSink, Playback, SourceFrame } from '../sources/source.js';
import { mergeSettings } from '../state/layers.js';
import { pick, type SettingStrings, SOURCE_SETTING_NAMES } from '../state/setting-strings.js';
import type { ComparisonState } from './comparison.js';
import { abortableEffect, computedByValue, latestOnly, messageOf } from './signals.js';
import type { SourceModel } from './source-model.js';
import type { Sources } from './sources.js';
import type { ViewState } from './view.js';

const NO_GUESS_MESSAGE =
  'The format could not be guessed. Set the format and size, or paste the output of v4l2-ctl --get-fmt-video.';

const describeFailure = (error: unknown) =>
  messageOf(error) + (error instanceof SourceError && error.code === 'needs-format' ? ` ${NO_GUESS_MESSAGE}` : '');

/**
 * Returns why a source gives no frames. An error under the previous guess is not reported while it is being replaced.
 */
function problemOf({ phase }: SourceModel, readProblem: string | undefined): string | undefined {
  if (phase.value.name === 'failed') return phase.value.problem;
  return phase.value.name === 'guessing' ? undefined : readProblem;
}

function playLeft({ left }: Sources, { pausedFrame }: ViewState) {
  // Each source gets new signals, so that one source's frame can never be drawn with another's settings.
  const feed = computed(() => ({
    model: left.value,
    frame: signal<SourceFrame>(),
    /** The layout that `frame` was read with. */
    frameLayout: signal<SettingStrings>(),
    /** A closed playback stays here until the next is ready, so that the playback controls do not flicker. */
    playback: signal<Playback>(),
    problem: signal<string>(),
    status: signal(''),
    connection: signal<StreamStatus>(),
    isStarting: signal(true),
  }));

  abortableEffect(async (abort) => {
    const { model, frame, frameLayout, playback, problem, status, connection, isStarting } = feed.value;
    const source = model.source.value;
    const layout = model.layout.value;
    if (!source || !layout) return;

    const whileCurrent = <T>(write: (value: T) => void) => action((value: T) => void (abort.aborted || write(value)));
    const sink: FrameSink = {
      show: whileCurrent((shown) => {
        frame.value = shown;
        frameLayout.value = layout;
        problem.value = undefined;
        isStarting.value = false;
      }),
      fail: whileCurrent((error) => {
        problem.value = describeFailure(error);
        isStarting.value = false;
      }),
      status: whileCurrent((text) => {
        status.value = text;
      }),
      connection: whileCurrent((state) => {
        connection.value = state;
      }),
    };
    isStarting.value = true;
    const started = await untracked(() => source.start(layout, sink)).catch((error) => void sink.fail(error));
    if (abort.aborted) return started?.close();
    playback.value = started;
    const stopFollowing = effect(() => {
      const index = pausedFrame.value;
      untracked(() => (index === undefined ? started?.play(frame.value?.index ?? 0) : started?.pauseAt(index)));
    });
    abort.addEventListener('abort', () => {
      stopFollowing();
      started?.close();
    });
  });

  effect(() => {
    const { model, frame, isStarting } = feed.value;
    model.inspectFrame(pausedFrame.value === undefined ? undefined : frame.value?.index);
    model.setReadingFrame(isStarting.value);
    return () => model.setReadingFrame(false);
  });
  return feed;
}

/** A frame of each file with the same index. They are published together, so that neither side runs ahead. */
interface Pair {
  left: SourceFrame;
  sequence: Promise<FrameSequence>;
  models: readonly [left: SourceModel, right: SourceModel];
  right?: SourceFrame;
  problem?: string;
}

export type Frames = ReturnType<typeof createFrames>;

export function createFrames(sources: Sources, comparison: ComparisonState, view: ViewState) {
  const feed = playLeft(sources, view);

  const rightLayout = computedByValue(() => {
    const layout = sources.right.value?.layout.value;
    return layout && pick(mergeSettings(layout, comparison.overrides.value), SOURCE_SETTING_NAMES);
  });
  const rightSequence = computed(() => {
    const layout = rightLayout.value;
    const sequence = layout && sources.right.value?.source.value?.openFrames?.(layout);
    // The failure is reported when a frame is read, which may be later or never.
    sequence?.catch(() => {});
    return sequence;
  });

  const lastPair = signal<Pair>();
  const readPair = latestOnly(async (request: Pair) => {
    try {
      const sequence = await request.sequence;
      // A shorter file stays at its last frame, so that a still picture can be compared with a clip.
      const index = Math.min(request.left.index, sequence.frameCount - 1);
      lastPair.value = { ...request, right: { ...(await sequence.frame(index)), index } };
    } catch (error) {
      lastPair.value = { ...request, problem: describeFailure(error) };
    }
  });
  effect(() => {
    const left = feed.value.frame.value;
    const sequence = rightSequence.value;
    const right = sources.right.value;
    if (left && sequence && right) readPair({ left, sequence, models: [feed.value.model, right] });
    else lastPair.value = undefined;
  });
  const pair = computed(() => {
    const [left, right] = lastPair.value?.models ?? [];
    const isCurrent = left === sources.left.value && right === sources.right.value && rightSequence.value;
    return isCurrent ? lastPair.value : undefined;
  });

  const rightProblem = computed(() => {
    const model = sources.right.value;
    if (!model) return undefined;
    if (!model.entry.value) return `${describeValue(model.name)} is not open. Drop the file here.`;
    const cannotSeek = [sources.left.value, model].some(({ source }) => source.value && !source.value.openFrames);
    return cannotSeek ? 'Only a file can be compared with another file.' : problemOf(model, pair.value?.problem);
  });

  const playback = computed(() => feed.value.playback.value);
  return {
    playback,
    left: computed(() => pair.value?.left ?? feed.value.frame.value),
    /** The right file's frame. It is undefined if the right side has no file of its own. */
    right: computed(() => (rightProblem.value ? undefined : pair.value?.right)),
    leftProblem: computed(() => problemOf(sources.left.value, feed.value.problem.value)),
    /** Whether the left frame was read with an earlier layout, because it cannot be read with the current one. */
    isLeftObsolete: computed(() => {
      const { model, frameLayout, problem } = feed.value;
      return (
        problem.value !== undefined && model.layout.value !== undefined && model.layout.value !== frameLayout.value
      );
    }),
    rightProblem,
    status: computed(() => feed.value.status.value),
    connection: computed(() => feed.value.connection.value),
    isPlaying: computed(() => view.pausedFrame.value === undefined && playback.value?.timeline?.frameCount !== 1),
  };
}
