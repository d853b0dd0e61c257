import type { Content, JsonSchema, OpenApiDocument } from "../../backend/api/openapi.ts";

export interface Field {
  isOptional: boolean;
  /** Each type that it can have, and in quotes each value of an enum. */
  types: string[];
}

/** By a key such as `GET /api/customer/cards reply:200.items[].name`. */
export type Fields = Map<string, Field>;

/** Every parameter of the API, and every field of its bodies and replies. */
export function listFields({ paths, components }: OpenApiDocument): Fields {
  const fields: Fields = new Map();
  function addType(key: string, isOptional: boolean, type: string): void {
    fields.set(key, { isOptional, types: [...new Set([...(fields.get(key)?.types ?? []), type])].sort() });
  }

  function add(key: string, isOptional: boolean, schema: JsonSchema): void {
    const choices = choicesOf(schema);
    const objects = choices.filter(({ type }) => type === "object");
    for (const choice of choices) {
      const { type = "any", format, properties = {}, required = [], items, additionalProperties } = choice;
      const values = valuesOf(choice)?.map((value) => JSON.stringify(value));
      for (const each of values ?? [format ?? type].flat()) addType(key, isOptional, each);
      const parent = objects.length > 1 ? `${key}<${variantOf(choice) ?? objects.indexOf(choice)}>` : key;
      for (const [name, child] of Object.entries(properties))
        add(`${parent}.${name}`, !required.includes(name), child as JsonSchema);
      if (typeof items === "object") add(`${key}[]`, false, items as JsonSchema);
      if (typeof additionalProperties !== "object") continue;
      const names = (typeof choice.propertyNames === "object" && choice.propertyNames.enum) || ["*"];
      for (const name of names) add(`${parent}.${name}`, !required.includes(`${name}`), additionalProperties);
    }
  }

  function addContent(key: string, content: Content = {}): void {
    for (const [mediaType, { schema = {} }] of Object.entries(content)) {
      const named = components.schemas[schema.$ref?.split("/").pop() ?? ""];
      if (mediaType === "application/json") add(key, false, named ?? schema);
      else addType(key, false, `"${mediaType}"`);
    }
  }

  for (const [path, operations] of Object.entries(paths)) {
    for (const [method, { parameters, requestBody, responses }] of Object.entries(operations)) {
      const route = `${method.toUpperCase()} ${path}`;
      for (const each of parameters) add(`${route} ${each.in}.${each.name}`, !each.required, each.schema);
      addContent(`${route} body`, requestBody?.content);
      for (const [status, { content }] of Object.entries(responses)) addContent(`${route} reply:${status}`, content);
    }
  }
  addContent("ANY /api reply:error", components.responses.Failed?.content);
  return fields;
}

function choicesOf(schema: JsonSchema): JsonSchema[] {
  return (schema.anyOf ?? schema.oneOf)?.flatMap(choicesOf) ?? [schema];
}

function valuesOf(schema: JsonSchema): unknown[] | undefined {
  return "const" in schema ? [schema.const] : schema.enum;
}

/** Names one object of a union by the field that tells them apart, as `kind=stay`. */
function variantOf({ properties = {} }: JsonSchema): string | undefined {
  for (const [name, child] of Object.entries(properties)) {
    const values = valuesOf(child as JsonSchema);
    if (values) return `${name}=${values[0]}`;
  }
}
