/** The contract's mocha tests, loaded once and then run one at a time against any build. */
import { globSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import * as fc from "fast-check";
import Mocha from "mocha";
import { toHex } from "viem";
import type { Built, Subject } from "./compiler.ts";

interface Failure {
  message: string;
  timedOut: boolean;
}

/** With the full titles of the tests that it is to run. */
export type Suite = Awaited<ReturnType<typeof loadSuite>> & { titles: string[] };
const TEST_FILES = "test/contracts/{.,signatures,desk}/*.test.ts";
const FIXTURE_FILE = "test/contracts/support/coin.ts";
/** Enough for any test, and no more: Hardhat keeps every step of a failed call, gigabytes for an endless loop. */
const CALL_GAS = 3_000_000;
const DEPLOYMENT_GAS = 60_000_000;
/** Gas ends any loop that a mutant makes endless, so only a stalled machine gets this far. */
const TIMEOUT_MS = 300_000;

export async function loadSuite(contracts: Built[]) {
  // Hardhat reads this as it is imported.
  process.env.HARDHAT_CONFIG = join(import.meta.dirname, "hardhat.config.ts");
  const { config, hooks } = await import("hardhat");
  const writeArtifact = (built: Built): void => {
    const folder = join(config.paths.artifacts, built.sourceName);
    mkdirSync(folder, { recursive: true });
    const artifact = { ...built, deployedBytecode: "0x", linkReferences: {}, deployedLinkReferences: {} };
    writeFileSync(join(folder, `${built.contractName}.json`), JSON.stringify(artifact));
  };
  contracts.forEach(writeArtifact);

  let probes = new Set<number>();
  hooks.registerHandlers("network", {
    onRequest(context, connection, request, next) {
      const [call] = Array.isArray(request.params) ? request.params : [];
      if (["eth_call", "eth_sendTransaction"].includes(request.method)) {
        call.gas = toHex(call.to ? Math.min(Number(call.gas ?? CALL_GAS), CALL_GAS) : DEPLOYMENT_GAS);
      }
      return next(context, connection, request);
    },
    async onCoverageData(_context, tags) {
      for (const tag of tags) probes.add(Number(`0x${tag}`));
    },
  });
  // A property's first counterexample is enough: shrinking it would take minutes.
  fc.configureGlobal({ endOnFailure: true });
  // A test that fails leaves behind the transactions that it had yet to await.
  process.on("unhandledRejection", () => {});

  // Before Mocha loads it, which would hide the cause of a failure.
  const { deployCoin }: { deployCoin(): Promise<unknown> } = await import(pathToFileURL(FIXTURE_FILE).href);
  const mocha = new Mocha({ timeout: TIMEOUT_MS, reporter: Mocha.reporters.Base }).cleanReferencesAfterRun(false);
  mocha.files = globSync(TEST_FILES).sort();
  await mocha.loadFilesAsync();
  // Or each run would load them again.
  mocha.files = [];
  const subjects = new Map<string, Subject>();
  mocha.suite.eachTest((test) =>
    subjects.set(test.fullTitle(), /[\\/]desk[\\/][^\\/]+$/.test(test.file ?? "") ? "ChargeDesk" : "ChargeCoin"),
  );

  return {
    titlesOf: (subject: Subject) => [...subjects].flatMap(([title, its]) => (its === subject ? title : [])),
    /** Puts `built` in the place of the contract of its name, and sends the calls that all tests start from. */
    deploy(built: Built) {
      writeArtifact(built);
      return deployCoin().then(() => undefined, failureOf);
    },
    run: (title: string) => runTest(mocha, title),
    /** The probes that the chain has passed since the last call. */
    takeProbes() {
      const taken = probes;
      probes = new Set();
      return taken;
    },
  };
}

function runTest(mocha: Mocha, title: string): Promise<Failure | undefined> {
  return new Promise((resolve) => {
    let failure: Failure | undefined;
    let passes = 0;
    mocha
      .grep(new RegExp(`^${title.replace(/\W/g, "\\$&")}$`))
      .run(() => resolve(failure ?? (passes > 0 ? undefined : { message: "It did not run", timedOut: false })))
      .on("pass", () => passes++)
      .on("fail", (_test, error) => {
        failure ??= failureOf(error);
      });
  });
}

function failureOf(error: NodeJS.ErrnoException): Failure {
  return { message: error.message, timedOut: error.code === "ERR_MOCHA_TIMEOUT" };
}
