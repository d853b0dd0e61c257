import { readFileSync, rmSync } from "node:fs";
import { z } from "zod";
import { auditHardhat, requireSuccess, run } from "./programs.ts";
import { installPythonTool } from "./python.ts";
import { requireNone, slitherVerdict } from "./verdicts.ts";

const REQUIREMENTS_FILE = "audit/requirements.txt";
const TRIAGE_FILE = "audit/slither-triage.json";
const REPORT_FILE = ".audit/slither/report.json";

const triageSchema = z.array(
  z.strictObject({ check: z.string(), where: z.array(z.string()).min(1), reason: z.string().trim().min(20) }),
);
const elementSchema = z.object({
  name: z.string(),
  type_specific_fields: z.object({ parent: z.object({ name: z.string() }).optional() }).optional(),
});
const reportSchema = z.object({
  success: z.literal(true),
  results: z.object({
    detectors: z
      .array(z.object({ check: z.string(), impact: z.string(), elements: z.array(elementSchema) }))
      .default([]),
  }),
});

export async function checkSlither(): Promise<string> {
  const python = await installPythonTool("Slither", REQUIREMENTS_FILE);
  // Slither reads every build in the folder, a stale one too.
  rmSync(".audit/slither", { recursive: true, force: true });
  requireSuccess(await auditHardhat("slither", ["build", "--no-tests"], { name: "slither-build" }));

  const output = requireSuccess(
    await run("slither", [
      python,
      "-m",
      "slither",
      ".",
      "--compile-force-framework",
      "hardhat",
      "--hardhat-ignore-compile",
      "--npx-disable",
      "--hardhat-artifacts-directory",
      ".audit/slither/artifacts",
      "--filter-paths",
      "node_modules",
      "--show-ignored-findings",
      "--fail-none",
      "--json",
      REPORT_FILE,
    ]),
  );
  if (!/analyzed \([1-9]\d* contracts with [1-9]/.test(output)) throw new Error("Slither analysed nothing");
  // Slither only warns of this and still succeeds, leaving those functions and all that they call unchecked.
  requireNone("Slither could not read", output.match(/(?<=Impossible to generate IR for ).*/g) ?? []);

  const { detectors } = reportSchema.parse(JSON.parse(readFileSync(REPORT_FILE, "utf8"))).results;
  const findings = detectors.map(({ check, impact, elements: [element] }) => ({
    check,
    impact,
    where: [element?.type_specific_fields?.parent?.name, element?.name].filter(Boolean).join("."),
  }));
  return slitherVerdict(findings, triageSchema.parse(JSON.parse(readFileSync(TRIAGE_FILE, "utf8"))));
}
