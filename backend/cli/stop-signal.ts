/**
 * Aborts on Ctrl-C, SIGTERM or a closed terminal, which then no longer end the process by themselves.
 * Repeats are ignored, as npm passes on a Ctrl-C that the terminal has already delivered.
 */
export function stopSignal(): { signal: AbortSignal; stopped: Promise<void> } {
  const controller = new AbortController();
  const stopped = new Promise<void>((resolve) => controller.signal.addEventListener("abort", () => resolve()));
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(name, () => controller.abort());
  // Shutting down must not fail when the output is closed.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
  return { signal: controller.signal, stopped };
}
