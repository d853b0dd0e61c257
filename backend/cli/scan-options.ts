import type { ScanOptions } from "../chain/scan.ts";
import { startProgressBar } from "./progress-bar.ts";

/** A long scan of the chain shows its progress, and keeps what it has read in this file. */
export function resumableScan(file: string): ScanOptions {
  let bar: ReturnType<typeof startProgressBar> | undefined;
  return {
    file,
    onProgress(share) {
      bar ??= startProgressBar("Reading the chain's history");
      bar.show(share);
      if (share === 1) bar.erase();
    },
  };
}
