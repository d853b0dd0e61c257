const WIDTH = 30;
/** A log gets a line for each of this many parts, as it cannot redraw one. */
const LOGGED_STEPS = 4;

/** On standard error, so that the result can be piped. */
export function startProgressBar(label: string) {
  const isLive = process.stderr.isTTY && process.env.TERM !== "dumb";
  const steps = isLive ? 100 : LOGGED_STEPS;
  let shown: number | undefined;

  /** `share` is from 0 to 1. */
  function show(share: number): void {
    const step = Math.floor(share * steps);
    if (step === shown) return;
    shown = step;
    const bar = "█".repeat(Math.floor((WIDTH * step) / steps)).padEnd(WIDTH, "░");
    const line = `${label} ${bar} ${Math.round((100 * step) / steps)}%`;
    process.stderr.write(isLive ? `\r\x1b[2K${line.slice(-(process.stderr.columns || 80) + 1)}` : `${line}\n`);
  }

  show(0);
  return { show, erase: () => void (isLive && process.stderr.write("\r\x1b[2K")) };
}
