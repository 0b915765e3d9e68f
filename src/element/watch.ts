export interface Watcher {
  /** The element's box, its `object-fit` or the screen's density changed. */
  onResize(): void;
  /** Whether anyone can see it: it is on or near the screen, in a page that is showing. */
  onVisible(visible: boolean): void;
  /** Called now and then while it is visible, for what no event reports, such as an ancestor's transform. */
  onPoll(): void;
  onPrint(): void;
  onPrinted(): void;
  /** Its frame or window has been closed, which disconnects nothing. */
  onClosed(): void;
}

const POLL_MS = 250;

/** The element's window, unless it shows nothing: it has none, or it is a test's stand-in such as jsdom. */
export function displayOf({ ownerDocument: { defaultView: view } }: Element) {
  const needs = ['CanvasRenderingContext2D', 'IntersectionObserver', 'ResizeObserver', 'matchMedia'];
  return view && needs.every((name) => name in view) ? view : undefined;
}

/** Watches how an element is displayed, until `signal` aborts. */
export function watchDisplay(host: Element, watcher: Watcher, signal: AbortSignal): void {
  const { onResize, onVisible, onPoll, onPrint, onPrinted, onClosed } = watcher;
  const view = displayOf(host);
  if (!view) return;
  let onScreen = false;
  let poll: number | undefined;
  function report(): void {
    const visible = onScreen && !host.ownerDocument.hidden;
    view?.clearInterval(poll);
    if (visible) poll = view?.setInterval(onPoll, POLL_MS);
    onVisible(visible);
  }
  // The margin has a picture ready just before it scrolls in.
  const intersections = new view.IntersectionObserver(
    (entries) => {
      onScreen = entries.at(-1)?.isIntersecting ?? onScreen;
      report();
    },
    { rootMargin: '100px' },
  );
  const sizes = new view.ResizeObserver(onResize);
  intersections.observe(host);
  sizes.observe(host);
  view.document.addEventListener('visibilitychange', report, { signal });
  view.addEventListener('beforeprint', onPrint, { signal });
  view.addEventListener('afterprint', onPrinted, { signal });
  view.addEventListener('pagehide', ({ persisted }) => persisted || onClosed(), { signal });
  host.shadowRoot?.addEventListener('transitionrun', onResize, { signal });

  const watchDensity = () => {
    const changed = () => {
      onResize();
      watchDensity();
    };
    const density = view.matchMedia(`(resolution: ${view.devicePixelRatio}dppx)`);
    density.addEventListener('change', changed, { signal, once: true });
  };
  watchDensity();
  signal.addEventListener('abort', () => {
    view.clearInterval(poll);
    intersections.disconnect();
    sizes.disconnect();
  });
}
