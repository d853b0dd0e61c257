import type { KeyResult } from "../features.ts";
import { choice, type Fields, fields, integer, list, present, text } from "../lenient.ts";
import type { ConfigurationEntry } from "../requests.ts";

/** `Component[instance]@evse/connector.Variable[instance]`, of which only the two names are needed. */
const KEY = /^([^.[@]+)(?:\[([^\]]+)\])?(?:@(\d{1,4})(?:\/(\d{1,4}))?)?\.([^[]+)(?:\[(.+)\])?$/;

const TYPES: Record<string, ConfigurationEntry["type"]> = {
  boolean: "boolean",
  integer: "integer",
  decimal: "decimal",
  memberlist: "list",
  sequencelist: "list",
};

export function variableKey(item: Fields): string {
  const named = ({ name, instance }: Fields): string =>
    `${text(name) ?? ""}${text(instance) ? `[${text(instance)}]` : ""}`;
  const { id, connectorId } = fields(fields(item.component).evse);
  const place = [integer(id), integer(connectorId)].filter(Boolean).join("/");
  return `${named(fields(item.component))}${place && `@${place}`}.${named(fields(item.variable))}`;
}

export function variableAddress(key: string): { component: object; variable: object } | undefined {
  const [, component, componentInstance, evseId, plug, name, instance] = KEY.exec(key) ?? [];
  if (!name) return undefined;
  const evse = evseId && { id: Number(evseId), connectorId: plug && Number(plug) };
  return { component: { name: component, instance: componentInstance, evse }, variable: { name, instance } };
}

/** A charger may answer in any order. If it spells a variable in another way than we did, only its place tells. */
export function readResults(answered: unknown, keys: string[]): KeyResult[] {
  const results = list(answered);
  const names = results.map((result) => variableKey(result).toLowerCase());
  const asked = keys.map((key) => key.toLowerCase());
  return keys.map((key, index) => {
    const isUnclaimed = results.length === keys.length && !asked.includes(names[index] ?? "");
    const result = results[names.indexOf(key.toLowerCase())] ?? (isUnclaimed ? results[index] : undefined);
    const { attributeStatus, attributeValue = null } = result ?? {};
    const value = attributeValue === null ? undefined : (text(String(attributeValue)) ?? "");
    return { key, status: text(attributeStatus) ?? "NoAnswer", value };
  });
}

export function readConfiguration({ report }: { report: Fields[] }): ConfigurationEntry[] {
  return report
    .flatMap((part) => list(part.reportData))
    .flatMap((item) => {
      const actual = list(item.variableAttribute).find(({ type }) => (text(type) ?? "Actual") === "Actual");
      if (!actual) return [];
      const { dataType, unit, valuesList } = fields(item.variableCharacteristics);
      return present({
        key: variableKey(item),
        value: actual.value === undefined || actual.value === null ? null : (text(String(actual.value)) ?? ""),
        type: choice(dataType, TYPES) ?? "text",
        readOnly: text(actual.mutability) === "ReadOnly",
        unit: text(unit),
        choices: text(valuesList)?.split(/\s*,\s*/),
      });
    });
}
