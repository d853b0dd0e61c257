import { join, resolve } from "node:path";

/** Where the portal is built to, and served from. */
export function portalFolder(): string {
  return resolve(process.env.CHARGECOIN_PORTAL_DIR || join(import.meta.dirname, "../../web/dist"));
}
