#!/usr/bin/env node
// Stands on the PATH as v4l2-ctl, and has shim-server.ts run the real one in the guest. When this ends, so does that.
const { request } = process.getBuiltinModule('node:http');

const { GUEST_SOCKET, GUEST_USER, GUEST_BEFORE, LD_PRELOAD, _STDBUF_O } = process.env;
const job = JSON.stringify({
  args: process.argv.slice(2),
  user: GUEST_USER,
  before: GUEST_BEFORE,
  env: { LD_PRELOAD, _STDBUF_O },
});
request({ socketPath: GUEST_SOCKET, method: 'POST', agent: false }, (response) => {
  response.pipe(process.stdout);
  response.on('end', () => {
    process.stderr.write(decodeURIComponent(response.trailers.stderr ?? ''));
    process.exitCode = Number(response.trailers.status);
  });
}).end(job);
