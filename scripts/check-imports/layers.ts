/** The folders of `backend/`. Each may import only from those listed before it, types included. */
export const LAYERS = [
  "domain",
  "platform",
  "contract",
  "ocpp",
  "store",
  "chain",
  "accounts",
  "notifications",
  "sessions",
  "stations",
  "vehicles",
  "api",
  "sdk",
  "server",
  "simulator",
  "cli",
];

/** The folders whose code the portal and the SDK may load. From any other they take types alone. */
export const BROWSER_LAYERS = ["domain", "contract", "sdk"];

/** The packages that `domain/` may import: they compute, and reach for no file, socket or clock. */
export const PURE_PACKAGES = /^(@noble\/.+|@rgrove\/parse-xml|canonicalize|node:crypto|viem|zod)$/;

/** The files that may import `ocpp/v16/` or `ocpp/v2/`, or compare an OCPP version. Any other asks the `Protocol`. */
export const KNOWS_OCPP_VERSIONS = /^backend\/(ocpp\/|simulator\/virtual-charger\/v(16|2)[./])/;
