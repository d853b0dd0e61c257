import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import { z } from "zod";
import type { ChargeCoinEvent } from "../../api/schemas/event.ts";
import type { PresentedCard } from "../../domain/sessions/card.ts";
import { type DataTransfer, type DataTransferReply, TRANSFER_STATUSES } from "../../ocpp/data-transfer.ts";
import { errorSummary } from "../../platform/error-summary.ts";
import type { CommandContext } from "../../stations/commands/command.ts";
import type { FromThread } from "./messages.ts";
import { runCommand } from "./run-command.ts";
import { startThread, type Thread } from "./start-thread.ts";

/** The station's later messages wait this long at most. */
const REPLY_WITHIN_MS = 3000;
const MAX_REPLY_LENGTH = 65_536;
const FIRST_RESTART_MS = 1000;
const MAX_RESTART_MS = 60_000;

const replySchema = z.strictObject({ status: z.enum(TRANSFER_STATUSES), data: z.unknown().optional() });

export class PluginLoadError extends Error {}

/** The server's side of the plug-in. None of it throws. */
export type LoadedPlugin = Awaited<ReturnType<typeof loadPlugin>>;

/** Runs the module in a thread of its own, and restarts it whenever that thread ends. */
export async function loadPlugin(file: string, logger: Logger) {
  const closing = new AbortController();
  const waiting = new Map<number, (json?: string) => void>();
  let lastId = 0;
  let context: CommandContext | undefined;

  function onMessage(message: FromThread, reply: Thread["send"]): void {
    if (message.kind === "answer") waiting.get(message.id)?.(message.json);
    if (message.kind === "log")
      logger[message.level]({ text: message.message }, message.level === "warn" ? "the plug-in threw" : "plug-in");
    if (message.kind === "command")
      void runCommand(context, message).then((outcome) => reply({ kind: "commandResult", id: message.id, ...outcome }));
  }

  let thread = await startThread(file, closing.signal, onMessage).catch((error: unknown) => {
    throw new PluginLoadError(`the plug-in did not load: ${errorSummary(error)}`);
  });
  let isUp = true;

  async function keepAlive(): Promise<void> {
    for (let waitMs = FIRST_RESTART_MS; ; waitMs = Math.min(2 * waitMs, MAX_RESTART_MS)) {
      const sinceMs = performance.now();
      let cause = await thread.ended;
      isUp = false;
      for (const settle of waiting.values()) settle();
      if (performance.now() - sinceMs > MAX_RESTART_MS) waitMs = FIRST_RESTART_MS;
      while (!isUp) {
        if (closing.signal.aborted) return;
        logger.error({ cause, waitMs }, "the plug-in has ended, and will be started again");
        try {
          await sleep(waitMs, undefined, { signal: closing.signal });
          thread = await startThread(file, closing.signal, onMessage);
          isUp = true;
        } catch (error) {
          cause = errorSummary(error);
          waitMs = Math.min(2 * waitMs, MAX_RESTART_MS);
        }
      }
    }
  }
  const keptAlive = keepAlive();

  async function ask(
    question: { kind: "transfer"; transfer: DataTransfer } | { kind: "card"; card: PresentedCard },
  ): Promise<string | undefined> {
    const id = ++lastId;
    const { promise, resolve } = Promise.withResolvers<string | undefined>();
    const timer = setTimeout(resolve, REPLY_WITHIN_MS, undefined);
    waiting.set(id, resolve);
    thread.send({ ...question, id });
    const json = await promise;
    clearTimeout(timer);
    waiting.delete(id);
    return json;
  }

  return {
    /** From now on it can send commands. */
    attach: (ready: CommandContext) => {
      context = ready;
    },
    observe: (event: ChargeCoinEvent) => {
      if (isUp && thread.hasEventHook) thread.send({ kind: "event", event });
    },
    /** Undefined for a vendor that it does not serve. */
    async transfer(transfer: DataTransfer): Promise<DataTransferReply | undefined> {
      const { stationId, vendorId } = transfer;
      if (!thread.vendorIds.some((id) => id.toLowerCase() === vendorId.toLowerCase())) return undefined;
      if (!isUp) return { status: "Rejected" };
      const json = await ask({ kind: "transfer", transfer });
      const reply = json && json.length <= MAX_REPLY_LENGTH ? replySchema.safeParse(JSON.parse(json)).data : undefined;
      const cause = json ? "its reply is not { status, data? } within 64 KiB" : "it threw, or took over 3 seconds";
      if (!reply) logger.warn({ stationId, vendorId, cause }, "the plug-in did not answer a data transfer");
      return reply ?? { status: "Rejected" };
    },
    /** A plug-in that guards cards refuses them all while it cannot answer. */
    async allowsCard(card: PresentedCard): Promise<boolean> {
      if (!thread.hasCardHook) return true;
      const json = isUp ? await ask({ kind: "card", card }) : undefined;
      if (json !== "true" && json !== "false")
        logger.warn({ stationId: card.stationId }, "a card is refused, as the plug-in said neither true nor false");
      return json === "true";
    },
    close: () => {
      closing.abort();
      return keptAlive;
    },
  };
}
