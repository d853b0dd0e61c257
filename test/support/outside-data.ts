import { existsSync } from "node:fs";
import { join } from "node:path";

export const OUTSIDE_DATA_IS_ABSENT = "outside data is absent";

/** A file of other people's, which the project may not copy, and the `skip` option for the tests that read it. */
export function outsideData(name) {
  const path = join(import.meta.dirname, "../../../shared", name);
  return { path, skip: !existsSync(path) && `${OUTSIDE_DATA_IS_ABSENT}: ../shared/${name}` };
}
