import { MESSAGE_TYPE } from "./frame.ts";
import type { Call } from "./requests.ts";
import type { OcppVersion } from "./version.ts";

type Validator = ((frame: unknown) => boolean) & { errors: readonly string[] };

/** The package's own entry compiles every schema of every version. These compile each on its first use. */
const VALIDATORS: Record<OcppVersion, () => Promise<{ validateCall: Validator }>> = {
  "1.6": () => import("typed-ocpp/dist/ocpp16/call.js"),
  "2.0.1": () => import("typed-ocpp/dist/ocpp20/call.js"),
  "2.1": () => import("typed-ocpp/dist/ocpp21/call.js"),
};

/** Says how a call breaks the official schema, if it does. */
export async function findSchemaFault(version: OcppVersion, { action, payload }: Call): Promise<string | undefined> {
  const { validateCall } = await VALIDATORS[version]();
  const json = JSON.stringify(payload);
  const copy: unknown = JSON.parse(json);
  if (validateCall([MESSAGE_TYPE.call, "id", action, copy])) {
    // The validator drops what the schema does not allow.
    return JSON.stringify(copy) === json ? undefined : `${action} has a field that OCPP ${version} does not know`;
  }
  const fault = validateCall.errors.join("; ").replaceAll("Invalid OCPP call: ", "");
  return fault.startsWith("/2 ") ? `OCPP ${version} has no ${action}` : `${action} of OCPP ${version}: ${fault.trim()}`;
}
