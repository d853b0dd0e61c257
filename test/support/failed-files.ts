/** A reporter for `node --test` that lists the file of each failure, and in CI of each skip. */
export default async function* failedFiles(events) {
  for await (const { type, data } of events) {
    const isSkip = type === "test:pass" && (data.skip || data.todo) && process.env.CI;
    if (type === "test:fail" || isSkip) yield `${data.file}\n`;
  }
}
