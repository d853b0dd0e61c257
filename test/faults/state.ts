import { setTimeout as sleep } from "node:timers/promises";
import { findUnfinished } from "./rest.ts";
import { describeWaits } from "./wait.ts";

/** Where a run that broke off stood, in at most `shown` lines a subject. It may have had no `network` yet. */
export async function describeState(network, shown) {
  const subjects = { "Waiting for": describeWaits() };
  if (network) {
    const rows = findUnfinished(network.db).then(
      (left) => left.map((row) => JSON.stringify(row)),
      (error) => [String(error)],
    );
    subjects.Servers = network.servers.map(({ name, url }) => `${name} is ${url ? "serving" : "down"}`);
    subjects[`Unfinished in the database, at ${Date.now()}`] = await Promise.race([rows, sleep(5000, ["no answer"])]);
  }
  return Object.entries(subjects)
    .flatMap(([title, lines]) => [`\n${title}: ${lines.length}`, ...lines.slice(0, shown)])
    .join("\n");
}
