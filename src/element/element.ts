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
import { type Given, type Input, jobOf, keep, wholePlan } from './input.js';
import { Loader, SOURCE_KEYS, troubleOf } from './loader.js';
import { Redrawer } from './redraw.js';
import { attributesOf, ELEMENT_KEYS, readSettings, SettingsElement, upgradeProperties } from './reflect.js';
import { ShadowTree } from './shadow-tree.js';
import { displayOf } from './watch.js';

const NOTHING = 'there is no src, and nothing has been drawn.';

/** What each attribute that decides which bytes are fetched changes. */
const FETCHING = new Map<string, Parameters<Loader['change']>[0]>([
  ['src', 'src'],
  ['adaptive', 'layout'],
  ...attributesOf(SOURCE_KEYS).map((name) => [name, 'layout'] as const),
  ...attributesOf(['frameIndex']).map((name) => [name, 'index'] as const),
]);

/**
 * `<v4l2-canvas>` shows a raw frame from `src` or from {@link draw}, and sizes like an `<img>`. Its attributes are the
 * frame's settings and the options, in kebab case. It fires `frame` when a new picture is on screen, and `error`, an
 * `ErrorEvent`, when there is none to show.
 */
export class V4l2CanvasElement extends SettingsElement {
  static readonly observedAttributes = ['src', 'alt', 'adaptive', 'width', 'height', ...attributesOf(ELEMENT_KEYS)];

  readonly #tree = new ShadowTree(this);
  #input: Input<Uint8Array[]> | undefined;
  /** Of the picture that is shown, at the size of its source. */
  #plan: Plan | undefined;
  /** What follows from the attributes; dropped when one changes. */
  #parsed: Settings | undefined;
  #declared: { size: Size | undefined } | undefined;
  #problem: Error | undefined;
  readonly #redrawer = new Redrawer(this, this.#tree, {
    onShown: () => this.dispatchEvent(new Event('frame')),
    onMended: () => this.#queueUpdate(),
    onError: (error) => this.#fail(error),
    onVisible: (visible) => this.#loader.setVisible(visible),
    onClosed: () => this.#leave(),
    onResize: () => this.#loader.pace(),
  });
  readonly #loader: Loader = new Loader(this, {
    onFrame: (frame, reduction) => this.#receive(frame, reduction),
    wish: () => this.#wish(),
    onError: (error) => this.#failToLoad(error),
    onStatus: (status) => this.#reportStatus(status),
  });
  #updateQueued = false;

  /** The URL of a file or a live stream. */
  get src(): string {
    return this.getAttribute('src') ?? '';
  }

  set src(url: string) {
    this.setAttribute('src', url ?? '');
  }

  /** The accessible name. Default: the frame's format and size. */
  get alt(): string {
    return this.getAttribute('alt') ?? '';
  }

  set alt(text: string) {
    this.setAttribute('alt', text ?? '');
  }

  /** Whether a live stream may come reduced to what the view and the link can use. `readPixels` still gives a whole, exact frame. */
  get adaptive(): boolean {
    return this.hasAttribute('adaptive');
  }

  set adaptive(on: boolean) {
    this.toggleAttribute('adaptive', Boolean(on));
  }

  /** The back end that is drawing, once one is. */
  get activeBackend(): Backend | undefined {
    return this.#redrawer.keeper.painterFor(this.backend ?? 'auto')?.backend;
  }

  /** How a live `src` is doing. `statechange` fires when this changes. */
  get streamState(): StreamState | undefined {
    return this.#loader.status?.state;
  }

  /** How many frames the file in `src` has, once it is open. Where they differ in length, an estimate until the last is read. */
  get frameCount(): number | undefined {
    return this.#loader.feed?.file?.frameCount;
  }

  /** Its frames a second, if it states them. */
  get frameRate(): number | undefined {
    return this.#loader.feed?.file?.frameRate;
  }

  /**
   * Shows a frame at the display's next refresh, unless a newer one comes first. It may be called at any time, and copies
   * the bytes. Attributes override what the frame says of itself, except where its bytes are. With no `pixelFormat`,
   * as in `draw({ data })`, they give that too, and all of `data` is kept to be read anew when they change.
   *
   * @throws {FrameError} if the frame is bad. The last picture stays.
   */
  draw(frame: Given, options?: DrawOptions): void {
    if (!frame?.data || !this.pixelFormat) rejectUnadaptedInput(frame);
    const input = { frame: plainFrame(frame), options: copySettings(OPTIONS, options ?? {}) };
    const job = this.#jobOf(input);
    this.#input = keep(input, job, this.#input);
    this.#loader.abandon();
    // A frame is kept as its job's planes. Bare bytes are kept whole, and their planes are found again.
    this.#present(
      input.frame.pixelFormat === undefined ? undefined : { plan: job.plan, planes: this.#input.frame.data },
    );
  }

  /**
   * As on an `<img>`: resolves when the present `src` and `frame-index`, or the frame from `draw`, have a picture, which is then
   * in the page. It rejects if they have failed. If they change meanwhile, the new ones count.
   */
  async decode(): Promise<void> {
    await this.#arrival();
    if (!this.#input) throw this.#problem ?? new Error(`decode has no picture: ${NOTHING}`);
    this.#jobOf(this.#input);
    await this.#redrawer.flush();
  }

  /** This element's last frame at its own (cropped and rotated) size, on screen or not. It waits for `src` as `decode` does. */
  async readPixels<Type extends PixelType = 'uint8'>(options?: { type?: Type }): Promise<Pixels<Type>> {
    const type = checkPixelType(options?.type);
    if (this.#loader.pending) await this.#arrival();
    if (this.#input?.excerpt) await this.#loader.fetchWhole();
    if (!this.#input) throw new Error(`readPixels has no picture: ${this.#problem?.message ?? NOTHING}`);
    // A copy, since the next draw reuses the bytes and the back end may not be ready before it.
    const job = copyJob(this.#jobOf(this.#input));
    const pixels = await this.#redrawer.keeper.read(job, this.#backend, type);
    if (!pixels) throw new Error('readPixels has no picture while the GPU is lost.');
    return pixels as Pixels<Type>;
  }

  connectedCallback(): void {
    upgradeProperties(this);
    this.#redrawer.start();
    this.#queueUpdate();
  }

  disconnectedCallback(): void {
    // Moving an element removes it too, but it is back before this runs.
    queueMicrotask(() => this.#isDisplayed || this.#leave());
  }

  adoptedCallback(): void {
    this.#tree.adoptStyles();
  }

  attributeChangedCallback(name: string, before: string | null, after: string | null): void {
    // As with an <img>, setting the same `src` again loads it again.
    if (before === after && name !== 'src') return;
    this.#parsed = this.#declared = undefined;
    const what = FETCHING.get(name);
    if (what && this.#loader.change(what) && what !== 'index') this.#input = this.#problem = undefined;
    this.#queueUpdate();
  }

  #leave(): void {
    this.#redrawer.stop();
    this.#loader.setVisible(false);
    this.#loader.sync(false);
  }

  get #isDisplayed(): boolean {
    return this.isConnected && displayOf(this) !== undefined;
  }

  get #settings(): Settings {
    if (this.#parsed) return this.#parsed;
    const settings = readSettings(this, PICTURE_KEYS);
    checkBackend(settings.backend);
    this.#parsed = settings;
    return settings;
  }

  get #backend(): Backend | 'auto' {
    return this.#settings.backend ?? 'auto';
  }

  async #arrival(): Promise<void> {
    // Another `src` may be set between the answer and its being heard.
    do await this.#loader.wait();
    while (this.#loader.pending && !this.#input);
  }

  #jobOf(input: Input): Job {
    // What is too large for the GPU is no fault under 'auto', which takes it to the CPU.
    const backend = this.#backend;
    const limit = backend === 'auto' ? undefined : this.#redrawer.keeper.painterFor(backend)?.maxTextureSize;
    return jobOf(input, this.#settings, limit);
  }

  #wish(): ViewRequest | undefined {
    try {
      const { size: own, displaySize: shape } = this.#plan ?? {};
      const room = this.#redrawer.roomFor(shape ?? { width: 1, height: 1 }) ?? { width: MAX_SIDE, height: MAX_SIDE };
      const isZoomed = this.#settings.crop && own && room.width >= own.width && room.height >= own.height;
      return createViewRequest(this.#settings, isZoomed ? undefined : room);
    } catch {
      // An attribute is bad, which is reported where it is drawn.
      return undefined;
    }
  }

  /** Attributes are often set one by one, and only all together make sense. */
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
    else this.#describe();
  }

  #receive(frame: Frame | undefined, reduction: Reduction | undefined): void {
    try {
      this.#input = frame && keep({ frame, excerpt: reduction }, prepareJob(frame), this.#input);
      this.#present();
    } catch (error) {
      this.#failToLoad(error);
    }
  }

  #failToLoad(error: unknown): void {
    this.#input = undefined;
    this.#fail(error);
  }

  #reportStatus(status: StreamStatus | undefined): void {
    this.#describe();
    this.dispatchEvent(new Event('statechange'));
    const trouble = troubleOf(status);
    if (trouble) this.#announce(trouble);
  }

  #present(known?: Job): void {
    try {
      const input = this.#input;
      const job = known ?? (input && this.#jobOf(input));
      const plan = input && job && wholePlan(input, job, this.#settings);
      this.#plan = plan;
      this.#redrawer.present(job && plan && { ...job, shape: plan.displaySize }, this.#backend);
      // A back end that is not there stays a problem, whatever the frame.
      if (job && this.#redrawer.keeper.failure) throw this.#redrawer.keeper.failure;
      this.#problem = undefined;
    } catch (error) {
      this.#fail(error);
    }
    this.#describe();
  }

  #fail(cause: unknown): void {
    const error = cause instanceof Error ? cause : new Error(String(cause));
    if (error.message === this.#problem?.message) return;
    this.#problem = error;
    this.#describe();
    this.#announce(error);
  }

  #announce(error: Error): void {
    this.dispatchEvent(new ErrorEvent('error', { error, message: error.message }));
  }

  #describe(): void {
    const plan = this.#plan;
    const name = plan ? `${plan.format.info.name} video frame, ${plan.size.width}×${plan.size.height}` : 'Video frame';
    this.#tree.describe(
      plan?.displaySize ?? this.#declaredSize(),
      this.alt || name,
      this.#problem?.message,
      this.#loader.status?.message,
    );
  }

  /** The size that the attributes promise, so that the page does not jump when the file arrives. */
  #declaredSize(): Size | undefined {
    try {
      this.#declared ??= { size: planFrame(this.#settings as FrameFormat).displaySize };
    } catch {
      this.#declared = { size: undefined };
    }
    return this.#declared.size;
  }
}
