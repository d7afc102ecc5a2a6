const WINDOW_MS = 20_000;
const MIN_WINDOW_MS = 1000;

/** Gives a function that takes the bytes sent so far, and estimates the seconds left from the recent rate. */
export function timeLeftEstimator(totalBytes: number): (sent: number) => number | null {
  let samples: { at: number; sent: number }[] = [];
  return (sent) => {
    const now = performance.now();
    samples = [...samples.filter(({ at }) => now - at < WINDOW_MS), { at: now, sent }];
    const [oldest] = samples;
    if (!oldest || now - oldest.at < MIN_WINDOW_MS || sent <= oldest.sent) return null;
    return ((totalBytes - sent) / (sent - oldest.sent)) * ((now - oldest.at) / 1000);
  };
}
