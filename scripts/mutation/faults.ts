/** The faults that can be put into a source file. Each rule applies wherever it fits: no site is picked or left out. */
import type { Expression, SourceUnit } from "solidity-ast";
import { findAll } from "solidity-ast/utils.js";

type Located = { src: string };
type TextOf = (node: Located) => string;

export interface Fault {
  kind: "condition" | "operator" | "state update" | "modifier" | "event" | "call" | "literal";
  node: Located;
  /** `NO_OP` or empty to remove the node. */
  replacement: string;
}

/** Something must remain where a statement stood, as it may be the whole branch of an `if`. */
export const NO_OP = '"removed"';

const SWAPS: Record<string, string[]> = {
  "<": ["<="],
  ">": [">="],
  "<=": ["<", "=="],
  ">=": [">", "=="],
  "==": ["!="],
  "!=": ["=="],
  "&&": ["||"],
  "||": ["&&"],
  "+": ["-"],
  "-": ["+"],
  "*": ["/"],
  "/": ["*"],
  "%": ["/"],
  "<<": [">>"],
  ">>": ["<<"],
  "&": ["|"],
  "|": ["&"],
  "+=": ["-=", "="],
  "-=": ["+=", "="],
  "|=": ["&=", "="],
};

export function faultsOf(unit: SourceUnit, textOf: TextOf): Fault[] {
  return [conditions, operators, updates, removals, literals, assembly].flatMap((rule) => [...rule(unit, textOf)]);
}

const faults = (kind: Fault["kind"], node: Located, replacements: string[]): Fault[] =>
  replacements.map((replacement) => ({ kind, node, replacement }));

const isRequire = (node: Expression): boolean =>
  node.nodeType === "FunctionCall" && node.expression.nodeType === "Identifier" && node.expression.name === "require";

/** An equality that is a whole condition gets only its operator swapped: negating it would count one fault twice. */
function negations(condition: Expression, textOf: TextOf): string[] {
  const swappedAnyway = "operator" in condition && ["==", "!=", "!"].includes(condition.operator);
  return swappedAnyway ? [] : [`!(${textOf(condition)})`];
}

function* conditions(unit: SourceUnit, textOf: TextOf): Generator<Fault> {
  for (const { condition } of findAll(["IfStatement", "Conditional"], unit)) {
    yield* faults("condition", condition, ["true", "false", ...negations(condition, textOf)]);
  }
  for (const { condition } of findAll(["ForStatement", "WhileStatement", "DoWhileStatement"], unit)) {
    if (condition) yield* faults("condition", condition, ["false", ...negations(condition, textOf)]);
  }
  for (const call of findAll("FunctionCall", unit)) {
    const [condition] = call.arguments;
    if (condition && isRequire(call)) yield* faults("condition", condition, negations(condition, textOf));
  }
}

function* operators(unit: SourceUnit, textOf: TextOf): Generator<Fault> {
  const operand = (node: Expression): string =>
    node.nodeType === "BinaryOperation" ? `(${textOf(node)})` : textOf(node);
  for (const node of findAll("BinaryOperation", unit)) {
    const [left, right] = [operand(node.leftExpression), operand(node.rightExpression)];
    const swapped = (SWAPS[node.operator] ?? []).map((operator) => `(${left} ${operator} ${right})`);
    yield* faults("operator", node, swapped);
    if (node.operator === "&&" || node.operator === "||") yield* faults("operator", node, [left, right]);
  }
  for (const node of findAll("UnaryOperation", unit)) {
    if (node.operator === "!") yield* faults("operator", node, [textOf(node.subExpression)]);
  }
  for (const call of findAll("FunctionCall", unit)) {
    const [left, right] = call.arguments.map((argument) => `uint256(${textOf(argument)})`);
    if (!left || !right) continue;
    const callee = textOf(call.expression);
    if (callee === "Math.min" || callee === "Math.max") yield* faults("operator", call, [left, right]);
    if (callee === "Math.saturatingSub") yield* faults("operator", call, [left, `(${left} - ${right})`]);
  }
}

function* updates(unit: SourceUnit, textOf: TextOf): Generator<Fault> {
  for (const node of findAll("Assignment", unit)) {
    const { leftHandSide: target, rightHandSide: value } = node;
    const swapped = (SWAPS[node.operator] ?? []).map((operator) => `${textOf(target)} ${operator} ${textOf(value)}`);
    yield* faults("state update", node, swapped);
    if (target.nodeType !== "TupleExpression") continue;
    for (const part of target.components) if (part) yield* faults("state update", part, [""]);
  }
  for (const node of findAll("UnaryOperation", unit)) {
    if (node.operator !== "++" && node.operator !== "--") continue;
    const counter = textOf(node.subExpression);
    const opposite = node.operator === "++" ? "--" : "++";
    yield* faults("state update", node, [node.prefix ? opposite + counter : counter + opposite]);
    // The value that it would have had, but not stored.
    if (node.prefix) yield* faults("state update", node, [`(${counter} ${node.operator[0]} 1)`]);
  }
}

function* removals(unit: SourceUnit): Generator<Fault> {
  for (const { expression } of findAll("ExpressionStatement", unit)) {
    const callKind = isRequire(expression) ? "condition" : "call";
    yield* faults(expression.nodeType === "FunctionCall" ? callKind : "state update", expression, [NO_OP]);
  }
  for (const node of findAll("EmitStatement", unit)) yield* faults("event", node, [NO_OP]);
  for (const node of findAll("RevertStatement", unit)) yield* faults("condition", node, [NO_OP]);
  for (const node of findAll("ModifierInvocation", unit)) {
    if (node.kind === "modifierInvocation") yield* faults("modifier", node, [""]);
  }
}

function* literals(unit: SourceUnit, textOf: TextOf): Generator<Fault> {
  for (const node of findAll("Literal", unit)) {
    if (node.kind === "bool") yield* faults("literal", node, [String(node.value !== "true")]);
    if (node.kind === "number") yield* faults("literal", node, [`(${textOf(node)} + 1)`]);
  }
}

function* assembly(unit: SourceUnit, textOf: TextOf): Generator<Fault> {
  for (const call of findAll("YulFunctionCall", unit)) {
    const { name } = call.functionName;
    if (name === "and" || name === "or") yield* faults("operator", call, call.arguments.map(textOf));
    if (["eq", "gt", "lt"].includes(name)) yield* faults("operator", call, [`iszero(${textOf(call)})`]);
  }
  for (const node of findAll("YulLiteral", unit)) {
    if (node.kind === "number") yield* faults("literal", node, [`add(${textOf(node)}, 1)`]);
  }
}
