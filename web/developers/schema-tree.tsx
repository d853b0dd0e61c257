import type { ReactNode } from "react";
import type { JsonSchema } from "../../backend/api/openapi.ts";

interface Props {
  schema: JsonSchema;
  /** The document's named schemas. A reference into one is not followed, as it may lead back to itself. */
  named?: Record<string, JsonSchema>;
}

/** Text with code between backticks. */
export function Prose({ text }: { text: string }): ReactNode {
  return text.split("`").map((part, index) => (index % 2 ? <code key={index}>{part}</code> : part));
}

export function SchemaTree({ schema: given, named = {} }: Props): ReactNode {
  const schema = named[given.$ref?.split("/").at(-1) ?? ""] ?? given;
  const shapes = shapesOf(schema);
  if (shapes.length === 0) return <p className="note">{typeWords(schema)}</p>;
  return <Shapes shapes={shapes} />;
}

function Shapes({ shapes }: { shapes: JsonSchema[] }): ReactNode {
  return shapes.map(({ properties = {}, required = [] }, index) => (
    <ul key={JSON.stringify(properties)} className="schema">
      {shapes.length > 1 && <li className="note">{index === 0 ? "Either" : "Or"}</li>}
      {(Object.entries(properties) as [string, JsonSchema][]).map(([name, field]) => (
        <li key={name}>
          <code>{name}</code>{" "}
          <span className="note">
            {typeWords(field)}
            {field.default === undefined
              ? !required.includes(name) && ", optional"
              : `, ${JSON.stringify(field.default)} by default`}
          </span>
          {field.description && (
            <p className="note">
              <Prose text={field.description} />
            </p>
          )}
          <Shapes shapes={shapesOf(field)} />
        </li>
      ))}
    </ul>
  ));
}

function asSchema(value: unknown): JsonSchema | undefined {
  return typeof value === "object" && value !== null && !Array.isArray(value) ? (value as JsonSchema) : undefined;
}

/** The objects that a value can be, or be a list or a map of. */
function shapesOf(schema: JsonSchema): JsonSchema[] {
  if (Object.keys(schema.properties ?? {}).length > 0) return [schema];
  const inner: unknown[] = schema.anyOf ??
    schema.oneOf ??
    schema.allOf ?? [schema.items ?? schema.additionalProperties];
  return inner.map(asSchema).flatMap((each) => (each ? shapesOf(each) : []));
}

function typeWords(schema: JsonSchema): string {
  const { type, format, minimum, maximum, maxLength } = schema;
  const values = schema.enum ?? ("const" in schema ? [schema.const] : undefined);
  const choices = values?.map((value) => JSON.stringify(value)) ?? (schema.anyOf ?? schema.oneOf)?.map(typeWords);
  if (choices) return [...new Set(choices)].join(" | ");
  if (type === "array") return `list of ${typeWords(asSchema(schema.items) ?? {})}`;
  if (type === "object" && schema.propertyNames)
    return `map of ${typeWords(asSchema(schema.additionalProperties) ?? {})}`;
  if (format === "date-time") return "time";
  if (maxLength !== undefined) return `string of up to ${maxLength} characters`;
  const isBounded = minimum !== undefined && maximum !== undefined && maximum < Number.MAX_SAFE_INTEGER;
  return isBounded ? `${type} from ${minimum} to ${maximum}` : [type ?? "any"].flat().join(" | ");
}
