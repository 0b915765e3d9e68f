import { copyBuffers, listBuffers } from '../formats/buffers.js';
import { refuseForeign } from '../formats/layout.js';
import type { StreamState, StreamStatus } from '../live/client.js';
import { copyJob, type Job, keepFrame, prepare } from '../plan/job.js';
import { planFrame } from '../plan/plan.js';
import { applySettings, layoutOf, plainFrame, snapshot, withOverrides } from '../settings/merge.js';
import { checkBackend, checkPixelType, OPTIONS, PICTURE_KEYS, type Settings } from '../settings/table.js';
import type { Backend, DrawOptions, Frame, FrameFormat, PictureOptions, Pixels, PixelType, Size } from '../types.js';
import { Loader, SOURCE_KEYS, troubleOf } from './loader.js';
import { Redrawer } from './redraw.js';
import { attributesOf, ELEMENT_KEYS, readSettings, SettingsElement, upgradeProperties } from './reflect.js';
import { ShadowTree } from './shadow-tree.js';
import { displayOf } from './watch.js';

/** A frame, or only its bytes, whose layout the attributes give. */
type Given = Partial<FrameFormat> & Pick<Frame, 'data'>;

const NOTHING = 'there is no src, and nothing has been drawn.';

/** What each attribute that decides which bytes are fetched changes. */
const FETCHING = new Map<string, Parameters<Loader['change']>[0]>([
  ['src', 'src'],
  ...attributesOf(SOURCE_KEYS).map((name) => [name, 'layout'] as const),
  ...attributesOf(['frameIndex']).map((name) => [name, 'index'] as const),
]);

/**
 * `<v4l2-canvas>` shows a raw frame from `src` or from {@link draw}, and sizes like an `<img>`. Its attributes are the
 * frame's settings and the options, in kebab case. It fires `frame` when a new picture is on screen, and `error`, an
 * `ErrorEvent`, when there is none to show.
 */
export class V4l2CanvasElement extends SettingsElement {
  static readonly observedAttributes = ['src', 'alt', 'width', 'height', ...attributesOf(ELEMENT_KEYS)];

  readonly #tree = new ShadowTree(this);
  /** The last frame, in bytes of the element's own, as it was before the attributes were applied. */
  #input: { frame: Given & { data: Uint8Array[] }; options?: DrawOptions } | undefined;
  #job: Job | undefined;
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
  });
  readonly #loader: Loader = new Loader(this, {
    onFrame: (frame) => this.#receive(frame),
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
    if (!frame?.data || !this.pixelFormat) refuseForeign(frame);
    const [given, own] = [plainFrame(frame), snapshot(OPTIONS, options ?? {})];
    const job = this.#prepare(given, own);
    const spent = this.#input?.frame.data;
    const isBare = given.pixelFormat === undefined;
    const kept = isBare
      ? { ...given, data: copyBuffers(listBuffers(given), spent) }
      : keepFrame(given as Frame, job, spent);
    this.#input = { frame: kept, options: own };
    this.#loader.abandon();
    this.#present(isBare ? this.#prepare(kept, own) : { plan: job.plan, planes: kept.data });
  }

  /**
   * As on an `<img>`: resolves when the present `src` and `frame-index`, or the frame from `draw`, have a picture, which is then
   * in the page. It rejects if they have failed. If they change meanwhile, the new ones count.
   */
  async decode(): Promise<void> {
    await this.#arrival();
    if (!this.#input) throw this.#problem ?? new Error(`decode has no picture: ${NOTHING}`);
    this.#prepare(this.#input.frame, this.#input.options);
    await this.#redrawer.flush();
  }

  /** This element's last frame at its own (cropped and rotated) size, on screen or not. It waits for `src` as `decode` does. */
  async readPixels<Type extends PixelType = 'uint8'>(options?: { type?: Type }): Promise<Pixels<Type>> {
    const type = checkPixelType(options?.type);
    if (this.#loader.pending) await this.#arrival();
    if (!this.#input) throw new Error(`readPixels has no picture: ${this.#problem?.message ?? NOTHING}`);
    // A copy, since the next draw reuses the bytes and the back end may not be ready before it.
    const job = copyJob(this.#prepare(this.#input.frame, this.#input.options));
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

  #prepare(given: Given, options: DrawOptions | undefined): Job {
    const settings = this.#settings;
    const frame = (
      given?.pixelFormat === undefined ? withOverrides<Given>(layoutOf(settings) as Given, given) : given
    ) as Frame;
    // What is too large for the GPU is no fault under 'auto', which takes it to the CPU.
    const backend = this.#backend;
    const limit = backend === 'auto' ? undefined : this.#redrawer.keeper.painterFor(backend)?.maxTextureSize;
    return prepare(applySettings(frame, settings), withOverrides<PictureOptions>(settings, options), limit);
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
    if (this.#input && !this.#loader.pending) this.#presentInput();
    else this.#describe();
  }

  #presentInput(): void {
    try {
      this.#present(this.#input && this.#prepare(this.#input.frame, this.#input.options));
    } catch (error) {
      this.#fail(error);
    }
  }

  #receive(frame: Frame | undefined): void {
    try {
      this.#input = frame && { frame: keepFrame(frame, prepare(frame), this.#input?.frame.data) };
      this.#presentInput();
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

  #present(job: Job | undefined): void {
    this.#job = job;
    this.#redrawer.present(job, this.#backend);
    // A back end that is not there stays a problem, whatever the frame.
    const failure = job && this.#redrawer.keeper.failure;
    if (failure) this.#fail(failure);
    else this.#problem = undefined;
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
    const plan = this.#job?.plan;
    const name = plan ? `${plan.format.info.name} video frame, ${plan.size.width}×${plan.size.height}` : 'Video frame';
    this.#tree.describe(
      plan?.shape ?? this.#declaredSize(),
      this.alt || name,
      this.#problem?.message,
      this.#loader.status?.message,
    );
  }

  /** The size that the attributes promise, so that the page does not jump when the file arrives. */
  #declaredSize(): Size | undefined {
    try {
      this.#declared ??= { size: planFrame(this.#settings as FrameFormat).shape };
    } catch {
      this.#declared = { size: undefined };
    }
    return this.#declared.size;
  }
}
