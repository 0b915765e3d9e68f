// A slow link in a process of its own, so that making frames does not disturb its timing.
import { slowLink } from '../../support/slow-link.js';

let link;
process.on('message', async ({ port, ...conditions }) => {
  link = Object.assign(link ?? (await slowLink(port, conditions)), conditions);
  process.send(link.url);
});
