/** The WebAssembly binary compiled from `kernels/`, in base64. `scripts/compile-kernels.js` provides this module. */
declare module 'virtual:kernels' {
  const code: string;
  export default code;
}
