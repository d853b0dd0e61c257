import { z } from "zod";
import type { Batch, KeyResult } from "../../ocpp/features.ts";
import { integer } from "../../ocpp/lenient.ts";
import { Problem } from "../../platform/problem.ts";
import { hasCode } from "../power/calls.ts";
import { confirm, defineCommand, type Target } from "./command.ts";
import {
  change,
  checkChange,
  keyName,
  noteUnanswered,
  recordChanges,
  requireKey,
  shownValue,
} from "./configuration.ts";
import { send } from "./send.ts";

const MAX_KEYS = 100;
const ONCE = "must name each key once";

const result = z.object({
  key: z.string(),
  status: z.string().describe("The charger's own word, or NoAnswer or NotSent once it has stopped answering"),
});

function areDistinct(keys: string[]): boolean {
  return new Set(keys.map((key) => key.toLowerCase())).size === keys.length;
}

export const getVariables = defineCommand({
  name: "get-variables",
  summary: "Read chosen configuration keys, or variables",
  readOnly: true,
  input: z.strictObject({ keys: z.array(keyName).min(1).max(MAX_KEYS).refine(areDistinct, ONCE) }),
  result: z.object({ results: z.array(result.extend({ value: z.string().nullable().describe("Null for a secret") })) }),
  idempotent: true,
  async run(target, { keys }) {
    for (const key of keys) requireKey(target, key);
    const items = keys.map((key) => ({ key }));
    const results = await sendInBatches(target, target.protocol.configuration.readKeys, items);
    return {
      results: results.map(({ key, status, value = null }) => ({ key, status, value: shownValue(key, value) })),
    };
  },
});

export const setVariables = defineCommand({
  name: "set-variables",
  summary: "Change several configuration keys, or variables. The charger judges each by itself",
  input: z.strictObject({
    variables: z
      .array(change)
      .min(1)
      .max(MAX_KEYS)
      .refine((all) => areDistinct(all.map(({ key }) => key)), ONCE),
    confirm,
  }),
  result: z.object({ results: z.array(result) }),
  idempotent: true,
  async run(target, { variables, confirm }) {
    for (const wanted of variables) checkChange(target, wanted, confirm);
    const results = await sendInBatches(target, target.protocol.configuration.writeKeys, variables);
    const withStatus = (pattern: RegExp): typeof variables =>
      variables.filter((_, index) => pattern.test(results[index]?.status ?? ""));
    await noteUnanswered(target, withStatus(/^NoAnswer$/));
    await recordChanges(target, [
      ...withStatus(/^Accepted$/i).map((made) => ({ ...made, needsRestart: false })),
      ...withStatus(/^RebootRequired$/i).map((made) => ({ ...made, needsRestart: true })),
    ]);
    return { results: results.map(({ key, status }) => ({ key, status })) };
  },
});

/** A result for each item, in their order. It throws only if none can have reached the charger, or been obeyed. */
async function sendInBatches<Item extends { key: string }>(
  target: Target,
  batch: Batch<Item>,
  items: Item[],
): Promise<KeyResult[]> {
  const results: KeyResult[] = [];
  let size = items.length > 1 && batch.limitKey ? await findLimit(target, batch.limitKey) : 1;
  while (results.length < items.length) {
    const part = items.slice(results.length, results.length + size);
    const keys = part.map(({ key }) => key);
    try {
      results.push(...batch.read((await send(target, batch.request(part))).payload, keys));
    } catch (error) {
      const isRefused = hasCode(error, "rejected", "invalidRequest");
      const isUnanswered = hasCode(error, "noAnswer");
      // A charger that names no limit, or has one in bytes, refuses the whole call.
      if (isRefused && part.length > 1) size = Math.ceil(part.length / 2);
      else if (isRefused && items.length > 1) results.push(...keys.map((key) => ({ key, status: "Rejected" })));
      else if (!(error instanceof Problem) || (results.length === 0 && !isUnanswered)) throw error;
      else {
        const statusOf = (key: string): string => (isUnanswered && keys.includes(key) ? "NoAnswer" : "NotSent");
        results.push(...items.slice(results.length).map(({ key }) => ({ key, status: statusOf(key) })));
      }
    }
  }
  return results;
}

async function findLimit(target: Target, key: string): Promise<number> {
  const { readKeys } = target.protocol.configuration;
  const answer = await send(target, readKeys.request([{ key }])).catch((error: unknown) => {
    if (!hasCode(error, "rejected", "unsupported")) throw error;
  });
  const limit = integer(answer && readKeys.read(answer.payload, [key])[0]?.value) ?? 0;
  return limit > 0 ? limit : MAX_KEYS;
}
