// The interfaces between the viewer and its sources. A `SourceEntry` opens to a `Source`. Starting the source returns a
// `Playback`, which delivers frames to a `FrameSink`.

import type { Finding } from '../../src/analysis/findings/index.js';
import type { Reduction, StreamStatus, ViewRequest } from '../../src/stream/client/client.js';
import type { Frame } from '../../src/types.js';
import type { Layers } from '../state/layers.js';
import type { SettingStrings } from '../state/setting-strings.js';

/** One frame from a source. Its bytes remain valid until the source delivers the next frame. */
export interface SourceFrame {
  frame: Frame;
  index: number;
  /** The file offset of each of the frame's buffers, if the file stores them uncompressed. */
  bufferStarts?: readonly number[] | undefined;
  /** For a frame that is cut short: how many of its bytes are in the file. */
  presentBytes?: number | undefined;
  /**
   * Set if the bridge cropped or downscaled this live frame in response to the view request. `bitsPerSecond` is the
   * estimated bandwidth of the network link.
   */
  reduction?: (Reduction & { bitsPerSecond: number | undefined }) | undefined;
}

/** The callbacks through which a source delivers its frames and status. */
export interface FrameSink {
  show(sourceFrame: SourceFrame): void;
  /** Shows a line of status text beside the playback controls. */
  status(text: string): void;
  /** Reports the state of a live source's connection. */
  connection(status: StreamStatus): void;
  /** Reports an error. The last picture stays on screen, and the next `show` clears the message. */
  fail(error: unknown): void;
}

export interface Timeline {
  readonly frameCount: number;
  /** `false` while the count is an estimate. */
  readonly frameCountIsExact?: boolean;
  readonly frameRate?: number;
}

/** Controls a source that has started. The viewer rereads `timeline` and `warnings` after each frame. */
export interface Playback {
  /** Absent if the source cannot seek, in which case it can only play and pause. */
  readonly timeline?: Timeline;
  readonly warnings: readonly string[];
  play(from: number): void;
  /** Pauses at the given frame. A source with no timeline pauses at the last frame that it delivered. */
  pauseAt(index: number): void;
  /**
   * Tells a stream which part of the frame is visible, so that it can send less over a slow network link. With no
   * request, the stream sends full frames.
   */
  requestView?(request: ViewRequest | undefined): void;
  /** Asks a stream for a full frame, and resolves once that frame has been delivered. */
  fetchFullFrame?(): Promise<void>;
  close(): void;
}

/** One possible interpretation of a raw file. */
export interface Guess {
  settingStrings: SettingStrings;
  /** Whether the guess is listed only because it is in use, and not because the guesser proposed it. */
  isExtra: boolean;
  /** Whether the frame looks like a picture, as opposed to noise or one flat colour. */
  isPicture: boolean;
  frameCount: number;
  preview: Frame;
}

/** The facts that decide whether one file's settings suit another file. */
export interface FileInfo {
  size: number;
  /** The settings that the file's header declares or, if it has no header, that its name implies. */
  declaredFormat: SettingStrings;
  hasHeader: boolean;
  /** Whether the header describes an array of samples, which the user may read as another format or size. */
  isArray?: boolean;
}

/** The settings that were given to the `view` command. */
export interface CommandLineSettings {
  /** The settings from the flags and `--format-from`. For a live source, only those about how to draw. */
  flags: SettingStrings;
  /**
   * Only the flags that the user typed. This excludes `--format-from`, and includes the flags that a live source has
   * already applied to its frames.
   */
  userFlags: SettingStrings;
  /** Whether `--auto` was given, which also applies the fixes of unsure findings. */
  auto: boolean;
  /** The value of `--frame`. */
  frame?: number | undefined;
}

/** Something that delivers frames: the test scene, a live stream, or one version of a file. */
export interface Source {
  name: string;
  /** Whether the frames come from the bridge in real time. */
  live?: boolean;
  /** The settings that came with the source, from the command's flags, the file's name or a description. */
  settingLayers: Layers;
  /** Identifies the capture. For a stream it is a signal's value, and identifies the layout of the last full frame. */
  readonly fingerprint?: string | undefined;
  commandLine?: CommandLineSettings | undefined;
  file?: FileInfo | undefined;
  /** Checks whether a served file is still at the version that this source reads. */
  isCurrent?(): Promise<boolean>;
  /** Returns notes about doubtful hints in the file's name, except those that the `declared` settings resolve. */
  notes?(declared: SettingStrings): string[];
  /** Starts the source. Call `play` or `pauseAt` on the result to receive frames. */
  start(settingStrings: SettingStrings, sink: FrameSink): Promise<Playback>;
  /** Opens a file for random access, so that the right side can follow the left side's frame index. */
  openFrames?(settingStrings: SettingStrings): Promise<FrameSequence>;
  /** Looks for problems with how frame `index` is read. A stream always analyses its most recent full frame. */
  analyze?(settingStrings: SettingStrings, index: number, signal?: AbortSignal): Promise<Finding[]>;
  /** Returns the most likely formats of a headerless file, and includes `retained` even if it is not among them. */
  guess?(knownSettings: SettingStrings, retained?: SettingStrings, signal?: AbortSignal): Promise<Guess[]>;
}

/** A file or live source in the list. Nothing is read until the entry is opened. */
export interface SourceEntry {
  /** A name that is unique within the list. */
  name: string;
  /** Whether the entry comes from the command, as opposed to the user's computer or the page itself. */
  served: boolean;
  open(): Promise<Source>;
}

/** Numbered frames that can be read in any order. */
export interface FrameSequence extends Timeline {
  readonly warnings: readonly string[];
  frame(index: number): Promise<Omit<SourceFrame, 'index'>>;
}
