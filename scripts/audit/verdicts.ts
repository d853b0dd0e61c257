/** Reads what the tools report. Each function returns text for the table, or throws what is wrong. */

export function requireNone(problem: string, items: string[]): void {
  if (items.length > 0) throw new Error(`${problem}:\n${items.map((item) => `  ${item}`).join("\n")}`);
}

/** How many tests a mocha or Solidity run passed. A run that skipped any, or had none, proves too little. */
export function passedTests(output: string): number {
  const count = (word: string) => Number(new RegExp(`^\\s*(\\d+) (?:${word})\\b`, "m").exec(output)?.[1] ?? 0);
  if (count("failing") > 0) throw new Error(`${count("failing")} tests failed`);
  if (count("pending|skipped") > 0) throw new Error(`${count("pending|skipped")} tests were skipped`);
  if (count("passing") === 0) throw new Error("no test ran");
  return count("passing");
}

export function findingsVerdict(output: string, findings: string[]): string {
  const testNames = findings.flatMap((finding) => [`test_${finding}_v1_`, `test_${finding}_ours_`]);
  requireNone(
    "no such test passed",
    testNames.filter((name) => !output.includes(`✔ ${name}`)),
  );
  return `${findings.length} harms shown on v1 and not on ours, in ${passedTests(output)} tests`;
}

/** `files` are those that hold code, so that one which the report leaves out counts against it. */
export function coverageVerdict(lcov: string, files: string[]): string {
  const lines = lcov.split("end_of_record").flatMap((record) => {
    const file = /^SF:(.+)$/m.exec(record)?.[1]?.replaceAll("\\", "/") ?? "";
    if (!files.includes(file)) return [];
    return [...record.matchAll(/^DA:(\d+),(\d+)/gm)].map(([, line, hits]) => ({ file, line, hit: hits !== "0" }));
  });
  if (lines.length === 0) throw new Error("no line was measured");
  requireNone(
    "not measured",
    files.filter((file) => !lines.some((line) => line.file === file)),
  );
  requireNone(
    "not covered",
    lines.filter(({ hit }) => !hit).map(({ file, line }) => `${file}:${line}`),
  );
  return `${lines.length} of ${lines.length} lines in ${files.length} files`;
}

export interface SlitherFinding {
  check: string;
  impact: string;
  /** Such as `Deposits.completeWithdrawal`. */
  where: string;
}

export interface Suppression {
  check: string;
  where: string[];
  reason: string;
}

/** Each suppression covers one finding in each place that it lists, so a second one there is still reported. */
export function slitherVerdict(findings: SlitherFinding[], suppressions: Suppression[]): string {
  const unused = suppressions.flatMap(({ check, where }) => where.map((place) => `${check} in ${place}`));
  const open: string[] = [];
  for (const { check, impact, where } of findings) {
    const index = unused.indexOf(`${check} in ${where}`);
    if (index < 0 || impact === "High") open.push(`${check} in ${where} (${impact})`);
    else unused.splice(index, 1);
  }
  requireNone("findings to fix, or to explain in audit/slither-triage.json", open);
  requireNone("suppressions that match nothing", unused);
  const medium = findings.filter(({ impact }) => impact === "Medium").length;
  return `none open; ${medium} medium and ${findings.length - medium} lesser, each with a reason`;
}
