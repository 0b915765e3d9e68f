// Declares the types of `<v4l2-canvas>` for React's JSX. This file has no run-time code, and it has no effect on a
// project that does not use React.

import type { V4l2CanvasElement } from './element.js';
import type { SettingProperties } from './reflect.js';

/** Lets an array or object prop also be given as the attribute's string, because a server can render only strings. */
type OrString<Value> = Value extends object ? Value | string : Value;

type Props = { [Key in keyof SettingProperties]?: OrString<SettingProperties[Key]> } & {
  src?: string | undefined;
  alt?: string | undefined;
  adaptive?: boolean | undefined;
  width?: number | string | undefined;
  height?: number | string | undefined;
  onframe?: ((event: Event) => void) | undefined;
  onstatechange?: ((event: Event) => void) | undefined;
  onerror?: ((event: ErrorEvent) => void) | undefined;
};

// biome-ignore lint/suspicious/noTsIgnore: @ts-expect-error would fail in most projects, which have no error here
/** @ts-ignore: if React is installed without its types, there is no module declaration to augment. */
declare module 'react' {
  // These interfaces merge with React's, and act as placeholders if React is not installed.
  interface HTMLAttributes<T> {}
  interface RefAttributes<T> {}

  namespace JSX {
    interface IntrinsicElements {
      'v4l2-canvas': HTMLAttributes<V4l2CanvasElement> & RefAttributes<V4l2CanvasElement> & Props;
    }
  }
}
