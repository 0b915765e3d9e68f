// Types for `<v4l2-canvas>` in React's JSX. Nothing here exists at run time, and a project without React passes over it.

import type { V4l2CanvasElement } from './element.js';
import type { SettingProperties } from './reflect.js';

/** A list or a record may also be its attribute's text, which is all that a server can render. */
type OrText<Value> = Value extends object ? Value | string : Value;

type Props = { [Key in keyof SettingProperties]?: OrText<SettingProperties[Key]> } & {
  src?: string | undefined;
  alt?: string | undefined;
  adaptive?: boolean | undefined;
  width?: number | string | undefined;
  height?: number | string | undefined;
  onframe?: ((event: Event) => void) | undefined;
  onstatechange?: ((event: Event) => void) | undefined;
  onerror?: ((event: ErrorEvent) => void) | undefined;
};

// biome-ignore lint/suspicious/noTsIgnore: most projects have no error to expect
/** @ts-ignore: where React is installed without its types, there is nothing to add to. */
declare module 'react' {
  // These merge with React's own, and stand in where it is not installed.
  interface HTMLAttributes<T> {}
  interface RefAttributes<T> {}

  namespace JSX {
    interface IntrinsicElements {
      'v4l2-canvas': HTMLAttributes<V4l2CanvasElement> & RefAttributes<V4l2CanvasElement> & Props;
    }
  }
}
