import { createInterface } from "node:readline/promises";

/** Only a terminal is asked. */
export async function confirm(): Promise<void> {
  if (!process.stdin.isTTY) return;
  const editor = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await editor.question("Go on? [y/N] ").finally(() => editor.close());
  if (!/^y(es)?$/i.test(answer.trim())) throw new Error("nothing was sent");
}
