import type { StreamState, StreamStatus } from '../live/client.js';
import { copyJob, type Job, type KeptFrame, keepFrame, prepare } from '../plan/job.js';
import { planFrame } from '../plan/plan.js';
import { applySettings, layoutOf, withOverrides } from '../settings/merge.js';
import { checkBackend, checkPixelType, PICTURE_KEYS, type Settings } from '../settings/table.js';
import { attributeName, parseSettings } from '../settings/text.js';
import type { Backend, DrawOptions, Frame, FrameFormat, PictureOptions, Pixels, PixelType, Size } from '../types.js';
import { type Feed, openFeed, SOURCE_KEYS } from './feed.js';
import { Redrawer } from './redraw.js';
import { ELEMENT_KEYS, SettingsElement, upgradeProperties } from './reflect.js';
import { ShadowTree } from './shadow-tree.js';

/** The attributes that decide which bytes are fetched. */
const SOURCE_ATTRIBUTES = ['src', ...SOURCE_KEYS.map(attributeName)];

/**
 * `<v4l2-canvas>` shows a raw frame from `src` or from {@link draw}, and sizes like an `<img>`. Its attributes are the
 * frame's settings and the options, in kebab case. It fires `frame` when a new picture is on screen, and `error`, an
 * `ErrorEvent`, when there is none to show.
 */
export class V4l2CanvasElement extends SettingsElement {
  static readonly observedAttributes = ['src', 'alt', 'width', 'height', ...ELEMENT_KEYS.map(attributeName)];

  readonly #tree = new ShadowTree(this);
  /** The last frame, in bytes of the element's own, as it was before the attributes were applied. */
  #input: { frame: KeptFrame; options?: DrawOptions } | undefined;
  #job: Job | undefined;
  /** What follows from the attributes; dropped when one changes. */
  #parsed: Settings | undefined;
  #declared: { size: Size | undefined } | undefined;
  #problem: string | undefined;
  #status: StreamStatus | undefined;
  readonly #redrawer = new Redrawer(this, this.#tree, {
    onShown: () => this.dispatchEvent(new Event('frame')),
    onMended: () => this.#queueUpdate(),
    onError: (error) => this.#fail(error),
    onVisible: (visible) => {
      this.#visible = visible;
      this.#feed?.setVisible(visible);
    },
  });
  #feed: Feed | undefined;
  /** Whether `src` has yet to be opened. A frame from `draw` takes its place until it is set again. */
  #wantsSource = false;
  #visible = false;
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
    return this.#status?.state;
  }

  /**
   * Shows a frame at the display's next refresh, unless a newer one comes first. It may be called at any time, and copies
   * the bytes. Attributes override what the frame says of itself, except where its bytes are.
   *
   * @throws {FrameError} if the frame is bad. The last picture stays.
   */
  draw(frame: Frame, options?: DrawOptions): void {
    const whole = frame?.pixelFormat === undefined ? withOverrides(layoutOf(this.#settings) as Frame, frame) : frame;
    const job = this.#prepare(whole, options);
    const kept = keepFrame(whole, job, this.#input?.frame.data);
    this.#input = { frame: kept, options: { ...options } };
    this.#closeFeed();
    this.#wantsSource = false;
    this.#present({ plan: job.plan, planes: kept.data });
  }

  /** This element's last frame at its own (cropped and rotated) size, whether or not it is on screen. */
  async readPixels<Type extends PixelType = 'uint8'>(options?: { type?: Type }): Promise<Pixels<Type>> {
    const type = checkPixelType(options?.type);
    if (!this.#input) throw new Error(`readPixels has no picture: ${this.#problem ?? 'no frame has arrived yet.'}`);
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
    queueMicrotask(() => {
      if (this.isConnected) return;
      this.#redrawer.stop();
      this.#visible = false;
      this.#wantsSource ||= this.#feed !== undefined;
      this.#closeFeed();
    });
  }

  attributeChangedCallback(name: string, before: string | null, after: string | null): void {
    // As with an <img>, setting the same `src` again loads it again.
    if (before === after && name !== 'src') return;
    this.#parsed = this.#declared = undefined;
    if (name === 'src' || (this.#feed && SOURCE_ATTRIBUTES.includes(name))) {
      this.#closeFeed();
      this.#wantsSource = true;
    }
    this.#queueUpdate();
  }

  get #settings(): Settings {
    if (this.#parsed) return this.#parsed;
    const settings = parseSettings(PICTURE_KEYS, (name) => this.getAttribute(name));
    checkBackend(settings.backend);
    this.#parsed = settings;
    return settings;
  }

  get #backend(): Backend | 'auto' {
    return this.#settings.backend ?? 'auto';
  }

  #prepare(frame: Frame, options: DrawOptions | undefined): Job {
    const settings = this.#settings;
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
      if (this.isConnected) this.#update();
    });
  }

  #update(): void {
    try {
      if (this.#wantsSource) this.#openSource();
      else if (this.#input) this.#present(this.#prepare(this.#input.frame, this.#input.options));
      else this.#describe();
    } catch (error) {
      this.#fail(error);
    }
  }

  #openSource(): void {
    const settings = parseSettings(SOURCE_KEYS, (name) => this.getAttribute(name));
    this.#wantsSource = false;
    this.#input = this.#problem = undefined;
    if (!this.src) {
      this.#present(undefined);
      return;
    }
    this.#feed = openFeed(this.src, settings, {
      onFrame: (frame) => {
        try {
          this.#input = { frame: keepFrame(frame, prepare(frame), this.#input?.frame.data) };
          this.#update();
        } catch (error) {
          this.#fail(error);
        }
      },
      onStatus: (status) => this.#setStatus(status),
      onError: (error) => this.#fail(error),
    });
    this.#feed.setVisible(this.#visible);
    this.#describe();
  }

  #closeFeed(): void {
    this.#feed?.close();
    // Not at once, since the caller has yet to finish its own change.
    if (this.#status) queueMicrotask(() => this.dispatchEvent(new Event('statechange')));
    this.#feed = this.#status = undefined;
  }

  #setStatus(status: StreamStatus | undefined): void {
    this.#status = status;
    this.#describe();
    this.dispatchEvent(new Event('statechange'));
    if (status?.state === 'error' || status?.state === 'disconnected') this.#announce(new Error(status.message));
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
    if (error.message === this.#problem) return;
    this.#problem = error.message;
    this.#describe();
    this.#announce(error);
  }

  #announce(error: Error): void {
    this.dispatchEvent(new ErrorEvent('error', { error, message: error.message }));
  }

  #describe(): void {
    const plan = this.#job?.plan;
    const name = plan ? `${plan.format.info.name} video frame, ${plan.size.width}×${plan.size.height}` : 'Video frame';
    this.#tree.describe(plan?.shape ?? this.#declaredSize(), this.alt || name, this.#problem, this.#status?.message);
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
