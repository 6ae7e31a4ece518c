import { afterEach, expect, it, vi } from 'vitest';
import { withProgress } from '../../src/cli/progress.js';
import { formatDuration, timeLeft } from '../../src/common/time-left.js';

afterEach(() => vi.restoreAllMocks());

it('takes the time left from the pace of the present stage', () => {
  let time = 0;
  const estimate = timeLeft(() => time);
  const at = (seconds, stage, done, total) => {
    time = seconds;
    return estimate({ stage, done, total });
  };
  expect(at(0, 'Warm-up', 50, 100)).toBeUndefined();
  expect(at(10, 'Warm-up', 60, 100)).toBe(40);
  expect(at(50, 'Sampling', 0, 100)).toBeUndefined();
  expect(at(52, 'Sampling', 20, 100)).toBe(8);
  expect(at(54, 'Sampling', 40, 400)).toBe(36);
});

it('words durations', () => {
  expect([0.42, 12.4, 59.7, 200, 7190].map(formatDuration)).toEqual([
    '0.4 s',
    '12 s',
    '1 min 0 s',
    '3 min 20 s',
    '2 h 0 min',
  ]);
});

it('writes few, plain lines when there is no terminal', async () => {
  let seconds = 0;
  let text = '';
  vi.spyOn(performance, 'now').mockImplementation(() => 1000 * seconds);
  vi.spyOn(process.stderr, 'write').mockImplementation((piece) => Boolean((text += piece)));
  await withProgress(({ onProgress }) => {
    for (; seconds < 20; seconds++) onProgress({ stage: 'Sampling', done: seconds, total: 20 });
  });
  expect(text.split('\n')).toEqual([
    'Sampling: 0/20',
    'Sampling: 2/20, about 18 s left',
    'Sampling: 6/20, about 14 s left',
    'Sampling: 14/20, about 6 s left',
    '',
  ]);
});
