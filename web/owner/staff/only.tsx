import type { ReactNode } from "react";
import type { Standing } from "../../../backend/domain/access/staff.ts";
import { useMay } from "./employer.ts";

/** Shows its children to the owner, and to staff whose role reaches this far. */
export function Only({ standing, children }: { standing: Standing; children: ReactNode }): ReactNode {
  return useMay()(standing) && children;
}
