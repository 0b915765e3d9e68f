export interface Watcher {
  /** The element's box, its `object-fit` or the screen's density changed. */
  onResize(): void;
  /** Whether anyone can see it: it is on or near the screen, in a page that is showing. */
  onVisible(visible: boolean): void;
}

/** Watches how an element is displayed, until `signal` aborts. */
export function watchDisplay(host: Element, { onResize, onVisible }: Watcher, signal: AbortSignal): void {
  let onScreen = false;
  const report = () => onVisible(onScreen && !document.hidden);
  // The margin has a picture ready just before it scrolls in.
  const intersections = new IntersectionObserver(
    (entries) => {
      onScreen = entries.at(-1)?.isIntersecting ?? onScreen;
      report();
    },
    { rootMargin: '100px' },
  );
  const sizes = new ResizeObserver(onResize);
  intersections.observe(host);
  sizes.observe(host);
  document.addEventListener('visibilitychange', report, { signal });
  host.shadowRoot?.addEventListener('transitionrun', onResize, { signal });

  const watchDensity = () => {
    const changed = () => {
      onResize();
      watchDensity();
    };
    matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener('change', changed, { signal, once: true });
  };
  watchDensity();
  signal.addEventListener('abort', () => {
    intersections.disconnect();
    sizes.disconnect();
  });
}
