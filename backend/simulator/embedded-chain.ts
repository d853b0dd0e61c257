import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { createInterface } from "node:readline";

export interface EmbeddedChain {
  rpcUrl: string;
  /** Resolves when the process has gone, for whatever reason. */
  exited: Promise<void>;
  /** Writes the state file, if there is one, and ends the process. */
  stop(): Promise<void>;
}

export interface EmbeddedChainOptions {
  /** Keeps blocks and logs from one run to the next. */
  stateFile?: string;
  /** By default a free one. */
  port?: number;
  /** Further flags for anvil. */
  flags?: string[];
}

const STATE_INTERVAL_SECONDS = 15;

/** Starts anvil on the loopback interface. It mines each transaction at once. */
export async function startEmbeddedChain(options: EmbeddedChainOptions = {}): Promise<EmbeddedChain> {
  const { stateFile, port = 0, flags = [] } = options;
  const state = stateFile ? ["--state", stateFile, "--state-interval", String(STATE_INTERVAL_SECONDS)] : [];
  const child = spawn(anvilPath(), ["--host", "127.0.0.1", "--port", String(port), ...state, ...flags], {
    stdio: ["ignore", "pipe", "pipe"],
  });
  const terminate = (): void => void child.kill("SIGTERM");
  process.once("exit", terminate);
  const exited = once(child, "exit").then(() => void process.off("exit", terminate));

  const address = await Promise.race([listeningAddress(child), failure(child, exited)]);
  return {
    rpcUrl: `http://${address}`,
    exited,
    stop: async () => {
      terminate();
      await exited;
    },
  };
}

/** The binary itself: the package's launcher would put a second process between us and it. */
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

function listeningAddress({ stdout }: ChildProcess): Promise<string> {
  return new Promise((resolve) => {
    if (!stdout) return;
    const lines = createInterface({ input: stdout });
    lines.on("line", (line) => {
      const address = /^Listening on (\S+)/.exec(line)?.[1];
      if (!address) return;
      lines.close();
      // anvil logs every request, and would block on a full pipe.
      stdout.resume();
      resolve(address);
    });
  });
}

async function failure({ stderr }: ChildProcess, exited: Promise<void>): Promise<never> {
  let complaint = "";
  stderr?.on("data", (chunk: Buffer) => {
    complaint = (complaint + chunk.toString()).slice(-2000);
  });
  await exited;
  throw new Error(`the embedded chain did not start: ${complaint.trim()}`);
}
