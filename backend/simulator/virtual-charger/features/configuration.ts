import { list } from "../../../ocpp/lenient.ts";
import { variableAddress, variableKey } from "../../../ocpp/v2/variables.ts";
import { answer, type Feature, type Obeyed, tell } from "../device.ts";
import { isoTime } from "../dialect.ts";
import { KEYS, VARIABLES } from "./factory-settings.ts";

const ITEMS_PER_MESSAGE = 10;
const FORMATS = { boolean: /^(true|false)$/i, integer: /^\d+$/, MemberList: /^/, string: /^/ };

export const configuration: Feature = (device): Obeyed => {
  const { version, settings } = device;
  const known = version === "1.6" ? KEYS : VARIABLES;

  function read(key: string): string | undefined {
    const setting = known.get(key);
    return setting?.mutability === "WriteOnly" ? undefined : (settings.get(key) ?? setting?.value);
  }

  function write(key: string, value: string, ifUnknown: string): string {
    const setting = known.get(key);
    if (!setting) return ifUnknown;
    if (setting.mutability === "ReadOnly" || !FORMATS[setting.type].test(value)) return "Rejected";
    if (setting.mutability === "WriteOnly") device.setPassword(value);
    else settings.set(key, value);
    return setting.needsRestart ? "RebootRequired" : "Accepted";
  }

  function report(requestId: unknown): void {
    const items = [...known].map(([key, { type, mutability }]) => ({
      ...variableAddress(key),
      variableAttribute: [{ value: read(key), mutability }],
      variableCharacteristics: { dataType: type, supportsMonitoring: false },
    }));
    for (let seqNo = 0; items.length > 0; seqNo++) {
      const reportData = items.splice(0, ITEMS_PER_MESSAGE);
      const generatedAt = isoTime(device.clock.nowMs());
      tell(device, "NotifyReport", { requestId, generatedAt, seqNo, reportData, tbc: items.length > 0 });
    }
  }

  if (version === "1.6") {
    return {
      ChangeConfiguration: ({ key, value }) => answer(write(String(key), String(value), "NotSupported")),
      GetConfiguration({ key: asked }) {
        const keys = Array.isArray(asked) && asked.length > 0 ? asked.map(String) : [...known.keys()];
        const configurationKey = keys
          .filter((key) => known.has(key))
          .map((key) => ({ key, readonly: known.get(key)?.mutability === "ReadOnly", value: read(key) }));
        return { result: { configurationKey, unknownKey: keys.filter((key) => !known.has(key)) } };
      },
    };
  }
  return {
    SetVariables({ setVariableData }) {
      const setVariableResult = list(setVariableData).map(({ component, variable, attributeValue }) => {
        const attributeStatus = write(variableKey({ component, variable }), String(attributeValue), "UnknownVariable");
        return { component, variable, attributeStatus };
      });
      return { result: { setVariableResult } };
    },
    GetVariables({ getVariableData }) {
      const getVariableResult = list(getVariableData).map(({ component, variable }) => {
        const key = variableKey({ component, variable });
        const refusal = known.has(key) ? "Rejected" : "UnknownVariable";
        const attributeValue = read(key);
        return {
          component,
          variable,
          attributeValue,
          attributeStatus: attributeValue === undefined ? refusal : "Accepted",
        };
      });
      return { result: { getVariableResult } };
    },
    GetBaseReport: ({ requestId }) => answer("Accepted", () => report(requestId)),
    // Or anyone who owns one could make this server's process call any address.
    SetNetworkProfile: () => ({
      result: {
        status: "Rejected",
        statusInfo: { reasonCode: "FixedNetwork", additionalInfo: "it stays with this server" },
      },
    }),
  };
};
