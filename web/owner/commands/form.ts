import type { CommandInput, CommandName } from "./send.ts";

export interface FormField {
  /** The member of the command's input that it fills. Left empty, the member is left out. */
  name: string;
  label: string;
  type?: "number" | "boolean" | "datetime-local" | "json";
  /** Labels by value. The first is chosen at first. */
  options?: Record<string, string>;
  initial?: string;
  optional?: boolean;
  /** Empty is a value. */
  mayBeEmpty?: boolean;
  hint?: string;
  unit?: string;
  /** Of a number that need not be whole. */
  step?: number;
}

export interface CommandForm {
  /** The words of its heading, and of its button. */
  title: string;
  description?: string;
  fields: FormField[];
  isDrastic?: boolean;
}

/** What a field must say about itself to give a value of this type. */
type FieldKind<Value> = [Value] extends [number]
  ? { type: "number" }
  : [Value] extends [boolean]
    ? { type: "boolean" }
    : unknown;

type FieldOf<Input> = {
  [Name in keyof Input]-?: FormField & { name: Name } & FieldKind<NonNullable<Input[Name]>>;
}[keyof Input];

/** A form whose fields are checked against a command's input. */
export type FormOf<Name extends CommandName> = Omit<CommandForm, "fields"> & { fields: FieldOf<CommandInput<Name>>[] };

export type Values = Record<string, string>;

export function typedIn({ name, initial, options = {} }: FormField, values: Values): string {
  return values[name] ?? initial ?? Object.keys(options)[0] ?? "";
}

export function inputOf(fields: FormField[], values: Values): Record<string, unknown> {
  const members = fields.flatMap((field): [string, unknown][] => {
    const text = typedIn(field, values).trim();
    if (text === "" && !field.mayBeEmpty) return [];
    if (field.type === "datetime-local") return [[field.name, new Date(text).toISOString()]];
    if (field.type === "json") return [[field.name, readJson(field, text)]];
    if (field.type === "boolean") return [[field.name, text === "true"]];
    return [[field.name, field.type === "number" ? Number(text) : text]];
  });
  return Object.fromEntries(members);
}

function readJson({ label }: FormField, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new Error(`${label} is not JSON. Check its quotes, commas and braces.`, { cause });
  }
}
