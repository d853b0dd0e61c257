/** A reporter for `node --test` that fails a CI run in which any test was skipped. */
export default async function* noSkips(events) {
  for await (const { type, data } of events) {
    if (type !== "test:pass" || !(data.skip || data.todo) || !process.env.CI) continue;
    process.exitCode = 1;
    yield `CI allows no skips: "${data.name}" (${data.skip || data.todo})\n`;
  }
}
