/** The compiled `kernels/`, in base64. See `scripts/compile-kernels.js`. */
declare module 'virtual:kernels' {
  const code: string;
  export default code;
}
