import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { type AbiParameter, zeroAddress } from "viem";
import { formatAbiItem, formatAbiParams } from "viem/utils";
import { parseSync } from "vite";
import { FLAGS } from "../../backend/accounts/flags/registry.ts";
import { describeApi, openApiRoute } from "../../backend/api/openapi.ts";
import { ROUTES } from "../../backend/api/routes/index.ts";
import { program } from "../../backend/cli/program.ts";
import { SETTINGS } from "../../backend/cli/settings.ts";
import { chargeCoinAbi } from "../../backend/contract/abi.generated.ts";
import { chargeDeskAbi } from "../../backend/contract/desk/abi.generated.ts";
import { orderTypedData, topUpTypedData, withdrawalTypedData } from "../../backend/contract/typed-data.ts";
import { ERROR_CODES } from "../../backend/domain/access/error-codes.ts";
import { SCOPES } from "../../backend/domain/access/scopes.ts";
import { EVENT_TYPES } from "../../backend/domain/sessions/event-types.ts";
import { visitorRoutes } from "../../backend/simulator/demo/visitor-routes.ts";
import { demoRoutes } from "../../backend/simulator/demo-routes.ts";
import manifest from "../../package.json" with { type: "json" };

const BACKEND = join(import.meta.dirname, "../../backend");
const ALL_ROUTES = [
  ...ROUTES,
  openApiRoute(ROUTES),
  ...demoRoutes(undefined as never),
  ...visitorRoutes(undefined as never),
];

export const API_DOCUMENT = describeApi(ALL_ROUTES);

/** Every name that users may rely on, as the code has them now: a kind, and then the name. */
export function listNames(): string[] {
  const kinds: Record<string, Iterable<string>> = {
    route: ALL_ROUTES.map(({ method, path }) => `${path} ${method.toUpperCase()}`),
    error: ERROR_CODES,
    scope: SCOPES,
    event: EVENT_TYPES,
    flag: Object.keys(FLAGS),
    command: commands(program, program.name()),
    setting: Object.keys(SETTINGS),
    export: [...Object.keys(manifest.exports), ...sdkExports()],
    contract: contractItems(chargeCoinAbi),
    desk: contractItems(chargeDeskAbi),
    "typed-data": typedData(),
  };
  return Object.entries(kinds).flatMap(([kind, names]) => [...new Set(names)].map((name) => `${kind} ${name}`));
}

function* commands(command: Command, path: string): Generator<string> {
  yield path;
  for (const { flags, envVar } of command.options) {
    const flag = `${path} ${flags.replace(/ [<[].*/, "")}`;
    yield flag;
    if (envVar) yield `${flag} $${envVar}`;
  }
  for (const child of command.commands) yield* commands(child, `${path} ${child.name()}`);
}

/** From the source, as types are among them. */
function sdkExports(): string[] {
  const file = join(BACKEND, "sdk/index.ts");
  const entries = parseSync(file, readFileSync(file, "utf8")).module.staticExports.flatMap(({ entries }) => entries);
  return entries.map(({ isType, exportName }) => `${isType ? "type " : ""}${exportName.name}`);
}

function* contractItems(abi: typeof chargeCoinAbi | typeof chargeDeskAbi): Generator<string> {
  for (const item of abi) {
    if (!("name" in item)) continue;
    const signature = `${item.type} ${formatAbiItem(item, { includeName: item.type === "event" })}`;
    const inputs: readonly (AbiParameter & { indexed?: boolean })[] = item.inputs;
    const indexed = inputs.filter((input) => input.indexed).map(({ name }) => name);
    const outputs = "outputs" in item ? formatAbiParams(item.outputs) : "";
    yield signature + (outputs && ` returns (${outputs})`) + (indexed.length > 0 ? ` indexed (${indexed})` : "");
  }
}

function* typedData(): Generator<string> {
  for (const build of [orderTypedData, topUpTypedData, withdrawalTypedData]) {
    const { domain, types } = build({ chainId: 1, contract: zeroAddress }, undefined as never);
    yield `domain "${domain.name}" version ${domain.version}`;
    for (const [name, fields] of Object.entries<readonly AbiParameter[]>(types)) {
      yield `${name}(${fields.map((field) => `${field.type} ${field.name}`)})`;
    }
  }
}
