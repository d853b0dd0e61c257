/** A reporter for `node --test` that lists the file of each failure. In CI it makes a failure of any skip. */
export default async function* failedFiles(events) {
  for await (const { type, data } of events) {
    const isSkip = type === "test:pass" && (data.skip || data.todo) && process.env.CI;
    if (isSkip) {
      process.exitCode = 1;
      console.error(`CI allows no skips: "${data.name}" (${data.skip || data.todo})`);
    }
    if (isSkip || type === "test:fail") yield `${data.file}\n`;
  }
}
