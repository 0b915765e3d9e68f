// The `<v4l2-canvas>` custom element. This file has the public API and holds the current frame. `Loader` fetches frames
// from `src`, `Redrawer` decides when to draw them, and `ShadowTree` owns the DOM.

import { MAX_SIDE, rejectUnadaptedInput } from '../formats/layout.js';
import type { Size } from '../geometry.js';
import { copyJob, type Job, prepareJob } from '../renderer/plan/job.js';
import { type Plan, planFrame } from '../renderer/plan/plan.js';
import { copySettings, plainFrame } from '../settings/merge.js';
import { checkBackend, checkPixelType, OPTIONS, PICTURE_KEYS, type Settings } from '../settings/table.js';
import {
  createViewRequest,
  type Reduction,
  type StreamState,
  type StreamStatus,
  type ViewRequest,
} from '../stream/client/client.js';
import type { Backend, DrawOptions, Frame, FrameFormat, Pixels, PixelType } from '../types.js';
import { copyInput, type FrameInput, type FrameOrBytes, fullFramePlan, prepareInputJob } from './frame-input.js';
import { Loader, SOURCE_KEYS, type SourceChange, streamErrorOf } from './loader.js';
import type { BackendChoice } from './open-backend.js';
import { Redrawer } from './redrawer.js';
import { attributesOf, ELEMENT_KEYS, readSettings, SettingsElement, upgradeProperties } from './reflect.js';
import { ShadowTree } from './shadow-tree.js';
import { displayWindowOf } from './watch-display.js';

const NO_FRAME_REASON = 'there is no src, and nothing has been drawn.';

/** The attributes that decide which bytes are fetched, with the kind of change that each one causes. */
const SOURCE_ATTRIBUTES = new Map<string, SourceChange>([
  ['src', 'src'],
  ['adaptive', 'layout'],
  ...attributesOf(SOURCE_KEYS).map((name) => [name, 'layout'] as const),
  ...attributesOf(['frameIndex']).map((name) => [name, 'index'] as const),
]);

/**
 * The `<v4l2-canvas>` element shows a raw video frame, and is laid out like an `<img>`. The frame comes from the file
 * or live stream in {@link src}, or from a call to {@link draw}.
 *
 * The fields of a frame and the draw options are available as attributes in kebab case (`pixel-format`) and as
 * properties in camel case (`pixelFormat`). Changing one redraws the picture. The size of the frame is `frame-width`
 * and `frame-height`, because `width` and `height` set the size on the page, as they do for an `<img>`.
 *
 * The element fires these events:
 * - `frame`, when a new picture is on screen.
 * - `error`, an `ErrorEvent`, when a frame cannot be loaded or drawn, or a live stream fails or disconnects. The
 *   element also displays the message.
 * - `statechange`, when the {@link streamState} or the status message of a live stream changes.
 *
 * @example
 * <v4l2-canvas src="frame.raw" pixel-format="YUYV" frame-width="320" frame-height="180"></v4l2-canvas>
 */
export class V4l2CanvasElement extends SettingsElement {
  static readonly observedAttributes = ['src', 'alt', 'adaptive', 'width', 'height', ...attributesOf(ELEMENT_KEYS)];

  readonly #tree = new ShadowTree(this);
  /** The element's own copy of the current frame. */
  #input: FrameInput<Uint8Array[]> | undefined;
  /** The plan of the picture that is shown. If a live frame arrived reduced, this is the plan of the full frame. */
  #plan: Plan | undefined;
  /** These two values are derived from the attributes, and are cleared whenever an attribute changes. */
  #cachedSettings: Settings | undefined;
  #cachedDeclaredSize: { size: Size | undefined } | undefined;
  /** The error whose message the element is displaying. */
  #error: Error | undefined;
  readonly #redrawer = new Redrawer(this, this.#tree, {
    onShown: () => this.dispatchEvent(new Event('frame')),
    onRecovered: () => this.#queueUpdate(),
    onError: (error) => this.#fail(error),
    onVisibilityChange: (visible) => this.#loader.setVisible(visible),
    onWindowClosed: () => this.#deactivate(),
    onResize: () => this.#loader.updateDemand(),
  });
  readonly #loader: Loader = new Loader(this, {
    onFrame: (frame, reduction) => this.#onFrameLoaded(frame, reduction),
    viewRequest: () => this.#viewRequest(),
    onError: (error) => this.#onLoadError(error),
    onStatus: (status) => this.#onStreamStatus(status),
  });
  #updateQueued = false;

  /**
   * The URL of a file (raw frames, Y4M or a `v4l2-ctl` recording) or of a live stream. As with an `<img>`, setting the
   * same URL again reloads it.
   */
  get src(): string {
    return this.getAttribute('src') ?? '';
  }

  set src(url: string) {
    this.setAttribute('src', url ?? '');
  }

  /** The accessible name of the picture. If this is empty, the name is the frame's pixel format and size. */
  get alt(): string {
    return this.getAttribute('alt') ?? '';
  }

  set alt(text: string) {
    this.setAttribute('alt', text ?? '');
  }

  /**
   * Whether the server of a live stream may crop and downscale frames to suit the element's size and the available
   * bandwidth. {@link readPixels} still returns an exact frame at full resolution. Default: `false`.
   */
  get adaptive(): boolean {
    return this.hasAttribute('adaptive');
  }

  set adaptive(enabled: boolean) {
    this.toggleAttribute('adaptive', Boolean(enabled));
  }

  /** The back end that the element draws with, or `undefined` while none is open. */
  get activeBackend(): Backend | undefined {
    return this.#redrawer.backendManager.instanceFor(this.backend ?? 'auto')?.backend;
  }

  /**
   * The state of the live stream in `src`, or `undefined` if no stream is open. The `statechange` event fires when the
   * state changes.
   */
  get streamState(): StreamState | undefined {
    return this.#loader.status?.state;
  }

  /**
   * The number of frames in the file in `src`. If the frames differ in length, this may be an estimate until the last
   * one has been read. It is `undefined` until the file is open, while the file's length is unknown, and for a live
   * stream.
   */
  get frameCount(): number | undefined {
    return this.#loader.feed?.file?.frameCount;
  }

  /** The frame rate of the file in `src`, in frames per second, or `undefined` if no open file declares one. */
  get frameRate(): number | undefined {
    return this.#loader.feed?.file?.frameRate;
  }

  /**
   * Shows a frame at the next display refresh, unless a newer frame replaces it first. You can call this at any time,
   * even before the element is in a page. The element stops using `src` until that is set again.
   *
   * `options` override the element's attributes, and the attributes override the frame's fields. The layout attributes
   * (`pixel-format`, `frame-width`, `frame-height`, `bytes-per-line` and `offsets`) are the exception: they are used
   * only when the frame has no `pixelFormat`, as in `draw({ data })`. The element then keeps all of `data`, and
   * reinterprets it when those attributes change.
   *
   * @param frame The frame to show. Its bytes are copied, so you can reuse the buffer as soon as the call returns.
   * @param options The draw options for this frame.
   * @throws {FrameError} if the frame or an option is invalid. The previous picture stays on screen.
   */
  draw(frame: FrameOrBytes, options?: DrawOptions): void {
    if (!frame?.data || !this.pixelFormat) rejectUnadaptedInput(frame);
    const input = { frame: plainFrame(frame), options: copySettings(OPTIONS, options ?? {}) };
    const job = this.#prepareJob(input);
    this.#input = copyInput(input, job, this.#input);
    this.#loader.abandonSrc();
    // The copy of a frame has one buffer for each plane, so the plan can be reused with it. The copy of bytes without a
    // format is not split into planes, so its job has to be prepared again.
    const hasFormat = input.frame.pixelFormat !== undefined;
    this.#present(hasFormat ? { plan: job.plan, planes: this.#input.frame.data } : undefined);
  }

  /**
   * Waits until the current frame has been loaded and drawn, as `decode()` does for an `<img>`. The current frame is
   * the one that `src` and `frame-index` select, or the one last passed to {@link draw}. If those attributes change
   * during the wait, the promise waits for the new frame. The frame is loaded even if the element is off screen or not
   * in a page.
   *
   * The promise rejects if there is no frame, or if the frame cannot be loaded or drawn.
   */
  async decode(): Promise<void> {
    await this.#waitForLoad();
    if (!this.#input) throw this.#error ?? new Error(`decode has no picture: ${NO_FRAME_REASON}`);
    // This throws if the attributes do not suit the frame.
    this.#prepareJob(this.#input);
    await this.#redrawer.flush();
  }

  /**
   * Returns the current frame as RGBA pixels. The result has the frame's size after cropping and rotation, regardless
   * of the element's size or visibility. Like {@link decode}, this waits for `src` to load.
   *
   * The promise rejects if there is no frame, or while the GPU is lost.
   *
   * @param options `type` selects the sample type: `'uint8'` (the default) or `'float32'`.
   */
  async readPixels<Type extends PixelType = 'uint8'>(options?: { type?: Type }): Promise<Pixels<Type>> {
    const type = checkPixelType(options?.type);
    if (this.#loader.pending) await this.#waitForLoad();
    if (this.#input?.reduction) await this.#loader.fetchFullFrame();
    if (!this.#input) throw new Error(`readPixels has no picture: ${this.#error?.message ?? NO_FRAME_REASON}`);
    // The job is copied because the next draw overwrites its bytes, and that may happen before the back end is ready.
    const job = copyJob(this.#prepareJob(this.#input));
    const pixels = await this.#redrawer.backendManager.read(job, this.#backendChoice, type);
    if (!pixels) throw new Error('readPixels has no picture while the GPU is lost.');
    return pixels as Pixels<Type>;
  }

  connectedCallback(): void {
    upgradeProperties(this);
    this.#redrawer.start();
    this.#queueUpdate();
  }

  disconnectedCallback(): void {
    // Moving an element also disconnects it. A moved element is connected again before the microtask runs, so it keeps
    // its GPU resources.
    queueMicrotask(() => {
      if (!this.#isDisplayed) this.#deactivate();
    });
  }

  adoptedCallback(): void {
    this.#tree.adoptStyles();
  }

  attributeChangedCallback(name: string, oldValue: string | null, newValue: string | null): void {
    // As with an <img>, setting the same `src` again reloads it.
    if (oldValue === newValue && name !== 'src') return;
    this.#cachedSettings = this.#cachedDeclaredSize = undefined;
    const change = SOURCE_ATTRIBUTES.get(name);
    if (change) {
      const needsLoad = this.#loader.invalidate(change);
      if (needsLoad && change !== 'index') this.#input = this.#error = undefined;
    }
    this.#queueUpdate();
  }

  /** Frees the GPU resources and stops loading, after the element has left the page or its window has closed. */
  #deactivate(): void {
    this.#redrawer.stop();
    this.#loader.setVisible(false);
    this.#loader.sync(false);
  }

  get #isDisplayed(): boolean {
    return this.isConnected && displayWindowOf(this) !== undefined;
  }

  /** The settings in the attributes. Reading this throws if an attribute cannot be parsed. */
  get #settings(): Settings {
    if (this.#cachedSettings) return this.#cachedSettings;
    const settings = readSettings(this, PICTURE_KEYS);
    checkBackend(settings.backend);
    this.#cachedSettings = settings;
    return settings;
  }

  get #backendChoice(): BackendChoice {
    return this.#settings.backend ?? 'auto';
  }

  async #waitForLoad(): Promise<void> {
    // The page may set another `src` after a load has finished but before this function resumes.
    do await this.#loader.wait();
    while (this.#loader.pending && !this.#input);
  }

  #prepareJob(input: FrameInput): Job {
    // With 'auto', a frame that is too large for the GPU is not an error, because the CPU back end draws it instead.
    const choice = this.#backendChoice;
    const instance = choice === 'auto' ? undefined : this.#redrawer.backendManager.instanceFor(choice);
    return prepareInputJob(input, this.#settings, instance?.maxTextureSize);
  }

  /** Describes what the element displays, so that the server of an adaptive stream can reduce frames to match. */
  #viewRequest(): ViewRequest | undefined {
    try {
      const { size: pictureSize, displaySize = { width: 1, height: 1 } } = this.#plan ?? {};
      const screenSize = this.#redrawer.screenSizeFor(displaySize) ?? { width: MAX_SIDE, height: MAX_SIDE };
      const isZoomedIn =
        this.#settings.crop &&
        pictureSize &&
        screenSize.width >= pictureSize.width &&
        screenSize.height >= pictureSize.height;
      // A request without a size asks for the exact samples of the crop, however long they take to arrive.
      return createViewRequest(this.#settings, isZoomedIn ? undefined : screenSize);
    } catch {
      // An attribute is invalid. `#present` reports that when it draws the frame.
      return undefined;
    }
  }

  /** Defers the update to a microtask, because pages set attributes one by one and only the full set is valid. */
  #queueUpdate(): void {
    if (this.#updateQueued) return;
    this.#updateQueued = true;
    queueMicrotask(() => {
      this.#updateQueued = false;
      this.#update();
    });
  }

  #update(): void {
    this.#loader.sync(this.#isDisplayed);
    if (!this.isConnected) return;
    if (this.#input && !this.#loader.pending) this.#present();
    else this.#updateShadowTree();
  }

  #onFrameLoaded(frame: Frame | undefined, reduction: Reduction | undefined): void {
    try {
      this.#input = frame && copyInput({ frame, reduction }, prepareJob(frame), this.#input);
      this.#present();
    } catch (error) {
      this.#onLoadError(error);
    }
  }

  #onLoadError(error: unknown): void {
    this.#input = undefined;
    this.#fail(error);
  }

  #onStreamStatus(status: StreamStatus | undefined): void {
    this.#updateShadowTree();
    this.dispatchEvent(new Event('statechange'));
    const error = streamErrorOf(status);
    if (error) this.#dispatchError(error);
  }

  /** Hands the current frame to the redrawer. A caller that already has the frame's job can pass it in. */
  #present(preparedJob?: Job): void {
    try {
      const input = this.#input;
      const job = preparedJob ?? (input && this.#prepareJob(input));
      const plan = input && job && fullFramePlan(input, job, this.#settings);
      this.#plan = plan;
      this.#redrawer.present(job && plan && { ...job, displaySize: plan.displaySize }, this.#backendChoice);
      // A valid frame does not clear the error of a back end that is still unavailable.
      const { failure } = this.#redrawer.backendManager;
      if (job && failure) throw failure;
      this.#error = undefined;
    } catch (error) {
      this.#fail(error);
    }
    this.#updateShadowTree();
  }

  /** Displays an error and fires the `error` event, unless the same message is already displayed. */
  #fail(cause: unknown): void {
    const error = cause instanceof Error ? cause : new Error(String(cause));
    if (error.message === this.#error?.message) return;
    this.#error = error;
    this.#updateShadowTree();
    this.#dispatchError(error);
  }

  #dispatchError(error: Error): void {
    this.dispatchEvent(new ErrorEvent('error', { error, message: error.message }));
  }

  #updateShadowTree(): void {
    const plan = this.#plan;
    const name = plan ? `${plan.format.info.name} video frame, ${plan.size.width}×${plan.size.height}` : 'Video frame';
    this.#tree.update(
      plan?.displaySize ?? this.#declaredSize(),
      this.alt || name,
      this.#error?.message,
      this.#loader.status?.message,
    );
  }

  /** Returns the picture size that the attributes imply, so that the layout does not shift when the file arrives. */
  #declaredSize(): Size | undefined {
    try {
      this.#cachedDeclaredSize ??= { size: planFrame(this.#settings as FrameFormat).displaySize };
    } catch {
      this.#cachedDeclaredSize = { size: undefined };
    }
    return this.#cachedDeclaredSize.size;
  }
}
