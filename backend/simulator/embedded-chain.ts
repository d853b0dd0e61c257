import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { extname } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

export type EmbeddedChain = Awaited<ReturnType<typeof startEmbeddedChain>>;

export interface EmbeddedChainOptions {
  /** Keeps blocks and logs from one run to the next. */
  stateFile?: string;
  /** By default a free one. */
  port?: number;
  /** Further flags for anvil. */
  flags?: string[];
}

const STATE_INTERVAL_SECONDS = 15;
/**
 * How many blocks back anvil can be asked for state. With no bound it moves older states to disk, and a
 * reorganisation back to one of those loses the contract.
 */
const KEPT_STATES = 500;
const KEEPER = fileURLToPath(new URL(`chain-keeper${extname(import.meta.url)}`, import.meta.url));

/** Starts anvil on the loopback interface. It mines each transaction at once, and never outlives this process. */
export async function startEmbeddedChain(options: EmbeddedChainOptions = {}) {
  const { stateFile, port = 0, flags = [] } = options;
  const state = stateFile ? ["--state", stateFile, "--state-interval", String(STATE_INTERVAL_SECONDS)] : [];
  const history = ["--prune-history", String(KEPT_STATES)];
  const anvil = [anvilPath(), "--host", "127.0.0.1", "--port", String(port), ...state, ...history, ...flags];
  // Detached, so that a signal to our whole process group cannot end the chain before the backend has stopped.
  const keeper = spawn(process.execPath, [KEEPER, stateFile ? `${stateFile}.lock` : "", ...anvil], {
    detached: true,
    windowsHide: true,
  });
  const exited = once(keeper, "close").then(() => undefined);

  const listening = once(createInterface({ input: keeper.stdout }), "line");
  const [address] = await Promise.race([listening, failure(keeper, exited)]);
  return {
    rpcUrl: `http://${address}`,
    /** Resolves when the process has exited, for whatever reason. */
    exited,
    /** Writes the state file, if there is one, and ends the process. */
    stop: async () => {
      keeper.stdin.destroy();
      await exited;
    },
  };
}

/** The binary itself: the package's launcher would put one more process between us and it. */
function anvilPath(): string {
  const architecture = process.arch === "x64" ? "amd64" : process.arch;
  const binary = `@foundry-rs/anvil-${process.platform}-${architecture}/bin/anvil`;
  const fromLauncher = createRequire(import.meta.resolve("@foundry-rs/anvil/package.json"));
  try {
    return fromLauncher.resolve(process.platform === "win32" ? `${binary}.exe` : binary);
  } catch (cause) {
    throw new Error(`anvil is not installed for ${process.platform} on ${process.arch}`, { cause });
  }
}

async function failure({ stderr }: ChildProcess, exited: Promise<void>): Promise<never> {
  let errorOutput = "";
  stderr?.on("data", (chunk: Buffer) => {
    errorOutput = (errorOutput + chunk.toString()).slice(-2000);
  });
  await exited;
  const [cause = ""] = errorOutput.trim().split("\n");
  const advice = cause.includes("'--state ") ? ". Its saved state is damaged: delete that folder to start afresh" : "";
  throw new Error(`the embedded chain did not start: ${cause}${advice}`);
}
