import { pathToFileURL } from "node:url";
import { parentPort, workerData } from "node:worker_threads";
import type { DataTransfer } from "../../ocpp/data-transfer.ts";
import { errorSummary } from "../../platform/error-summary.ts";
import type { PluginHooks, PluginHost } from "../../sdk/plugin.ts";
import type { FromThread, ToThread } from "./messages.ts";

/* The plug-in's own thread. A failure of the plug-in can end only this thread. */

const MAX_COMMANDS_AT_ONCE = 1000;
const MAX_LINES_PER_PING = 100;

const commands = new Map<number, PromiseWithResolvers<unknown>>();
let lastId = 0;
let lines = 0;
let hooks: PluginHooks = {};

const send = (message: FromThread): void => parentPort?.postMessage(message);

function log(level: "info" | "warn", message: string): void {
  if (++lines <= MAX_LINES_PER_PING) send({ kind: "log", level, message: message.slice(0, 1000) });
}

const logError = (error: unknown): void => log("warn", errorSummary(error));

const host: PluginHost = {
  async command(stationId, name, input = {}) {
    if (commands.size >= MAX_COMMANDS_AT_ONCE)
      throw new Error(`${MAX_COMMANDS_AT_ONCE} commands are under way already`);
    const outcome = Promise.withResolvers<unknown>();
    send({ kind: "command", id: ++lastId, stationId: String(stationId), name: String(name), input });
    commands.set(lastId, outcome);
    return outcome.promise;
  },
  log: (message) => log("info", String(message)),
};

async function handle(message: ToThread): Promise<unknown> {
  if (message.kind === "event") return hooks.onEvent?.(message.event);
  if (message.kind === "ping") {
    lines = 0;
    return send({ kind: "pong" });
  }
  if (message.kind === "commandResult") {
    const { id, result, error } = message;
    if (error) commands.get(id)?.reject(Object.assign(new Error(error.message), { code: error.code }));
    else commands.get(id)?.resolve(result);
    return commands.delete(id);
  }
  let json: string | undefined;
  try {
    const answer = message.kind === "card" ? hooks.allowCard?.(message.card) : answerTransfer(message.transfer);
    json = JSON.stringify((await answer) ?? null) ?? "null";
  } finally {
    send({ kind: "answer", id: message.id, json });
  }
}

function answerTransfer(transfer: DataTransfer): unknown {
  const vendorId = transfer.vendorId.toLowerCase();
  const [, handler] = Object.entries(hooks.dataTransfer ?? {}).find(([id]) => id.toLowerCase() === vendorId) ?? [];
  return handler?.(transfer);
}

function requireHooks(value: unknown): PluginHooks {
  if (typeof value !== "object" || value === null) throw new Error("its default export must return an object of hooks");
  const { dataTransfer = {}, allowCard = () => true, onEvent = () => {}, ...others } = value as PluginHooks;
  const [unknown] = Object.keys(others);
  if (unknown) throw new Error(`it has a hook ${unknown}, and there are only allowCard, dataTransfer and onEvent`);
  if (typeof allowCard !== "function") throw new Error("its allowCard must be a function");
  if (typeof onEvent !== "function") throw new Error("its onEvent must be a function");
  if (typeof dataTransfer !== "object" || Object.values(dataTransfer).some((each) => typeof each !== "function"))
    throw new Error("its dataTransfer must map vendor ids to functions");
  return value;
}

parentPort?.on("message", (message: ToThread) => void handle(message).catch(logError));

const { default: plugin } = await import(pathToFileURL(workerData).href);
if (typeof plugin !== "function") throw new Error("its default export must be a function");
hooks = requireHooks(await plugin(host));
process.on("unhandledRejection", logError);
send({
  kind: "ready",
  vendorIds: Object.keys(hooks.dataTransfer ?? {}),
  hasEventHook: hooks.onEvent !== undefined,
  hasCardHook: hooks.allowCard !== undefined,
});
