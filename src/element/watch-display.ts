// Observes everything in the browser that affects how an element is drawn: its size, its visibility, the device pixel
// ratio, printing, and the closing of its window.

export interface DisplayEvents {
  /** Called when the element's size, its `object-fit` or the device pixel ratio changes. */
  onResize(): void;
  /** The element counts as visible while it is on or near the screen, in a tab that is not hidden. */
  onVisibilityChange(visible: boolean): void;
  /**
   * Called periodically while the element is visible, to detect changes that fire no event, such as a CSS transform.
   */
  onPoll(): void;
  onBeforePrint(): void;
  onAfterPrint(): void;
  /**
   * Called when the element's iframe or window closes. The browser does not call `disconnectedCallback` in that case.
   */
  onWindowClosed(): void;
}

const POLL_MS = 250;

/** Returns the element's window, or `undefined` if it has none or the window is a simulation, such as jsdom's. */
export function displayWindowOf({ ownerDocument: { defaultView: view } }: Element) {
  const requiredApis = ['CanvasRenderingContext2D', 'IntersectionObserver', 'ResizeObserver', 'matchMedia'];
  return view && requiredApis.every((name) => name in view) ? view : undefined;
}

/** Reports changes in how an element is displayed, until `signal` aborts. */
export function watchDisplay(host: Element, events: DisplayEvents, signal: AbortSignal): void {
  const { onResize, onVisibilityChange, onPoll, onBeforePrint, onAfterPrint, onWindowClosed } = events;
  const view = displayWindowOf(host);
  if (!view) return;
  let onScreen = false;
  let pollTimer: number | undefined;
  function reportVisibility(): void {
    const visible = onScreen && !host.ownerDocument.hidden;
    view?.clearInterval(pollTimer);
    if (visible) pollTimer = view?.setInterval(onPoll, POLL_MS);
    onVisibilityChange(visible);
  }
  function onPageHide({ persisted }: PageTransitionEvent): void {
    // A persisted page is in the back/forward cache, and may be shown again.
    if (!persisted) onWindowClosed();
  }
  const intersectionObserver = new view.IntersectionObserver(
    (entries) => {
      onScreen = entries.at(-1)?.isIntersecting ?? onScreen;
      reportVisibility();
    },
    // The margin lets the picture be drawn just before it scrolls into view.
    { rootMargin: '100px' },
  );
  const resizeObserver = new view.ResizeObserver(onResize);
  intersectionObserver.observe(host);
  resizeObserver.observe(host);
  view.document.addEventListener('visibilitychange', reportVisibility, { signal });
  view.addEventListener('beforeprint', onBeforePrint, { signal });
  view.addEventListener('afterprint', onAfterPrint, { signal });
  view.addEventListener('pagehide', onPageHide, { signal });
  // `element.css` starts a transition whenever `object-fit` changes.
  host.shadowRoot?.addEventListener('transitionrun', onResize, { signal });

  // The media query matches only the current pixel ratio, so each change needs a new query.
  const watchPixelRatio = () => {
    const onChange = () => {
      onResize();
      watchPixelRatio();
    };
    const query = view.matchMedia(`(resolution: ${view.devicePixelRatio}dppx)`);
    query.addEventListener('change', onChange, { signal, once: true });
  };
  watchPixelRatio();
  signal.addEventListener('abort', () => {
    view.clearInterval(pollTimer);
    intersectionObserver.disconnect();
    resizeObserver.disconnect();
  });
}
