import type { Finding } from '../../src/analysis/findings/index.js';
import type { Reduction, StreamStatus, ViewRequest } from '../../src/stream/client/client.js';
import type { Frame } from '../../src/types.js';
import type { Layers } from '../state/layers.js';
import type { SettingStrings } from '../state/setting-strings.js';

/** One frame from a source. Its bytes stay as they are until the source delivers the next. */
export interface SourceFrame {
  frame: Frame;
  index: number;
  /** Where each of the frame's buffers starts in the file, if it is stored there as it is. */
  bufferStarts?: readonly number[] | undefined;
  /** For a live frame that the bridge has cut down, under the settings that were wished for; with the link's bits a second. */
  reduction?: (Reduction & { rate: number | undefined }) | undefined;
}

/** Where a source delivers, at its own pace. */
export interface FrameSink {
  show(sourceFrame: SourceFrame): void;
  /** A line of the source's own, beside the transport. */
  status(text: string): void;
  /** How a live source is doing. */
  connection(status: StreamStatus): void;
  /** The last picture stays, and the next `show` clears the message. */
  fail(error: unknown): void;
}

export interface Timeline {
  readonly frameCount: number;
  /** `false` while the count is an estimate. */
  readonly frameCountIsExact?: boolean;
  readonly frameRate?: number;
}

/** A source that is delivering. Its timeline and warnings are read again after each frame. */
export interface Playback {
  /** Absent where there is nothing to seek in, which leaves only play and pause. */
  readonly timeline?: Timeline;
  readonly warnings: readonly string[];
  play(from: number): void;
  /** Stops at this frame, or with no timeline, at the last one delivered. */
  pauseAt(index: number): void;
  /** For a stream: what is on view, so that a slow link need carry no more. With no wish, frames come whole. */
  requestView?(request: ViewRequest | undefined): void;
  /** For a stream: resolves once a whole frame has been delivered. */
  fetchFullFrame?(): Promise<void>;
  close(): void;
}

export interface Guess {
  settingStrings: SettingStrings;
  /** What it was made knowing. */
  knownSettings: SettingStrings;
  /** The length of the file that it was made for. */
  fileSize: number;
  frameCount: number;
  preview: Frame;
}

/** What tells whether one file's settings suit another. */
export interface FileInfo {
  size: number;
  /** What its header, or else its name, says that it is. */
  declaredFormat: SettingStrings;
  hasHeader: boolean;
}

/** What the command was told. */
export interface CommandLineSettings {
  flags: SettingStrings;
  /** The user's own flags: without a driver's text, and with those that a live source's frames carry. */
  userFlags: SettingStrings;
  /** Whether findings that are not sure are to be applied too. */
  auto: boolean;
}

export interface AnalysisResult {
  /** The same for the same capture, or for a stream while its format stays. */
  captureFingerprint: string;
  findings: Finding[];
}

/** A file's source is one version of it. */
export interface Source {
  name: string;
  /** Whether its frames come from a bridge, as they are made. */
  live?: boolean;
  /** What came with it: flags, or its name's hints. */
  settingLayers: Layers;
  commandLine?: CommandLineSettings | undefined;
  file?: FileInfo | undefined;
  /** For a file that may change: whether this is still what it holds. */
  isCurrent?(): Promise<boolean>;
  /** Doubts about its name's hints, as far as they stand beside what others have said. */
  notes?(declared: SettingStrings): string[];
  /** Nothing is delivered until `play` or `hold`. */
  start(settingStrings: SettingStrings, sink: FrameSink): Promise<Playback>;
  /** For a file: its frames, to be read at another's pace. */
  openFrames?(settingStrings: SettingStrings): Promise<FrameSequence>;
  /** For a stream: how it says that its last frame is laid out. */
  streamLayout?(): SettingStrings | undefined;
  /** What is wrong with a frame when it is read under `texts`. A stream has only its last one. */
  analyze?(settingStrings: SettingStrings, index: number, signal?: AbortSignal): Promise<AnalysisResult>;
  /** For a source whose `start` may need a format: the likeliest, given what is known, and `kept` in any case. */
  guess?(knownSettings: SettingStrings, retained?: SettingStrings): Promise<Guess[]>;
}

/** A file or a live source in the list. Nothing of it is read until it is opened. */
export interface SourceEntry {
  /** No other in the list has it. */
  name: string;
  served: boolean;
  open(): Promise<Source>;
}

export interface FrameSequence extends Timeline {
  readonly warnings: readonly string[];
  frame(index: number): Promise<Omit<SourceFrame, 'index'>>;
}
