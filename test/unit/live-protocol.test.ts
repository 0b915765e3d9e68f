import { expect, test } from 'vitest';
import { parseAddress } from '../../src/bridge/listen';
import { encodeHeader, frameFromBody, splitMessage } from '../../src/stream/frame-message';
import { NEXT, PROTOCOL } from '../../src/stream/protocol';
import { join } from '../support/recordings';

// Version 1 on the wire. Other clients depend on it: a change here needs a new version.
const TEXT = '{"sequence":7,"age":1.5,"held":20,"format":{"pixelFormat":"NV12M","width":2,"height":2},"sizes":[4,2]}';
const MESSAGE = join([[108, 0, 0, 0]], TEXT, '      ', [[1, 2, 3, 4, 5, 6]]);
const format = { pixelFormat: 'NV12M', width: 2, height: 2 };
const header = { sequence: 7, age: 1.5, held: 20, format, sizes: [4, 2] };

test('version 1 is written and read as it always was', () => {
  expect([PROTOCOL, NEXT]).toEqual(['v4l2-canvas.1', 'next']);
  expect(encodeHeader(header)).toEqual(MESSAGE.subarray(0, 112));
  const data = [Uint8Array.of(1, 2, 3, 4), Uint8Array.of(5, 6)];
  const read = splitMessage(MESSAGE);
  expect([read.header, frameFromBody(read.body, read.header)]).toEqual([header, { ...format, data }]);
});

test('a message whose lengths do not add up is refused', () => {
  const withSizes = (sizes) => join(encodeHeader({ ...header, sizes }), [[1, 2, 3, 4, 5, 6]]);
  const truncated = Array.from(MESSAGE, (_, length) => MESSAGE.subarray(0, length));
  const others = [
    join(MESSAGE, [[0]]),
    join([[255, 255, 255, 255]], TEXT),
    ...[[8, -2], [5.5, 0.5], '6'].map(withSizes),
  ];
  for (const message of [...truncated, ...others])
    expect(() => splitMessage(message)).toThrow(/does not match its bytes/);
});

test.each([
  ['0.0.0.0:9', '0.0.0.0', 9],
  ['9', '127.0.0.1', 9],
  [':9', '127.0.0.1', 9],
  ['[::1]:9', '::1', 9],
  ['localhost', 'localhost', 8362],
])('--listen %s', (text, host, port) => {
  expect(parseAddress(text)).toEqual({ host, port });
});

test.each(['', 'a:b', 'a:65536', '::1'])('--listen "%s" is refused', (text) => {
  expect(() => parseAddress(text)).toThrow(/HOST:PORT/);
});
