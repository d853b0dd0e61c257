import { basename } from "node:path";
import type { SourceUnit } from "solidity-ast";
import { findAll } from "solidity-ast/utils.js";
import { parse, type Sources } from "./compiler.ts";
import { type Fault, faultsOf, NO_OP } from "./faults.ts";
import { contains, type Edit, type Span, spanOf } from "./spans.ts";

/** The contracts with one fault in them. */
export interface Mutant {
  /** Unique, and with no line number, so that an explanation outlives edits elsewhere in the file. */
  name: string;
  kind: Fault["kind"];
  file: string;
  line: number;
  /** The function, modifier or constant that holds the fault, as `File.name`. */
  scope: string;
  edit: Edit;
  /** The function's body, if the fault is inside one. */
  body: Span | undefined;
  /** An offset that execution must pass before the fault can have any effect. A constant has none. */
  entry: number | undefined;
}

const MAX_QUOTE_LENGTH = 100;

export function generateMutants(sources: Sources): Mutant[] {
  const repeats = new Map<string, number>();
  return parse(sources)
    .flatMap((unit) => mutantsOf(unit, sources[unit.absolutePath] ?? ""))
    .map((mutant) => {
      const count = (repeats.get(mutant.name) ?? 0) + 1;
      repeats.set(mutant.name, count);
      return count === 1 ? mutant : { ...mutant, name: `${mutant.name} #${count}` };
    });
}

function mutantsOf(unit: SourceUnit, source: string): Mutant[] {
  const file = unit.absolutePath;
  const lines = source.split("\n");
  const textOf = (node: { src: string }): string => source.slice(spanOf(node).start, spanOf(node).end);
  const declarations = [...findAll(["FunctionDefinition", "ModifierDefinition", "VariableDeclaration"], unit)];
  const statements = [...findAll(["Block", "UncheckedBlock"], unit)].flatMap((block) => block.statements ?? []);

  const mutants = faultsOf(unit, textOf).map(({ kind, node, replacement }): Mutant => {
    const edit = { ...spanOf(node), text: replacement };
    const [declaration] = around(edit, declarations);
    const statement = around(edit, statements).at(-1);
    const body = declaration?.nodeType === "FunctionDefinition" && declaration.body && spanOf(declaration.body);
    const scope = `${basename(file, ".sol")}.${declaration?.name || "constructor"}`;
    const isRemoval = replacement === "" || replacement === NO_OP;
    const line = source.slice(0, edit.start).split("\n").length;
    const context = kind === "literal" ? ` in ${quote(lines[line - 1] ?? "")}` : "";
    return {
      name: `${scope}: ${quote(textOf(node))} -> ${isRemoval ? "removed" : quote(replacement)}${context}`,
      kind,
      file,
      line,
      scope,
      edit,
      body: body && contains(body, edit) ? body : undefined,
      entry: statement && spanOf(statement).start,
    };
  });
  return mutants.sort((a, b) => a.edit.start - b.edit.start);
}

/** The nodes that hold `span`, from the outermost in. */
function around<T extends { src: string }>(span: Span, nodes: T[]): T[] {
  return nodes.filter((node) => contains(spanOf(node), span)).sort((a, b) => spanOf(a).start - spanOf(b).start);
}

function quote(code: string): string {
  const line = code.trim().replace(/\s+/g, " ");
  return line.length > MAX_QUOTE_LENGTH ? `${line.slice(0, MAX_QUOTE_LENGTH)}...` : line;
}
