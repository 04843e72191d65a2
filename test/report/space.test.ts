import { expect, test } from 'vitest';
import { around, Space } from '../../client/webview/ui/space.js';

test('a leader may leave its own symbol and cross a branch, but not another symbol', () => {
  const space = new Space({ width: 100, height: 100 });
  space.take(around(50, 50, 5));
  space.take(around(70, 50, 5));
  space.takeLine(30, 0, 30, 100);
  expect(space.isOpen([50, 50], [10, 50], 10)).toBe(true);
  expect(space.isOpen([50, 50], [90, 50], 10)).toBe(false);
});
