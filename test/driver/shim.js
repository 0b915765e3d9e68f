#!/usr/bin/env node
// Takes the place of v4l2-ctl on the PATH, and asks shim-server.ts to run the real one in the guest. The guest's
// process ends when this one does.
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
