/** The parts of `backend/`, from the top. Each may import only from the rows beneath its own, types included. */
export const LAYERS: string[][] = [
  ["cli"],
  ["simulator"],
  ["app.ts", "sdk"],
  ["wiring"],
  ["integrations"],
  ["api"],
  ["operations", "vehicles"],
  ["stations"],
  ["accounts", "audit", "cluster", "sessions", "webhooks"],
  ["certificates", "chain", "flags", "receipts"],
  ["ocpp", "outbound", "spreadsheet", "store"],
  ["contract"],
  ["runtime"],
  ["billing", "csv", "vocabulary"],
];

/** The parts whose code the portal and the SDK may load. From any other they take types alone. */
export const BROWSER_PARTS = ["sdk", "receipts", "contract", "billing", "vocabulary"];

/** The packages that `billing/` may import: they compute, and reach for no file, socket or clock. */
export const PURE_PACKAGES = /^(@noble\/.+|@rgrove\/parse-xml|canonicalize|node:crypto|viem|zod)$/;
