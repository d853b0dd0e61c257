import { ApiError } from "../sdk/index.ts";
import type { ChainOptions } from "./contract-call/options.ts";

/* For a command that normally asks the server, and can also go straight to the chain. */

/** Only a typed flag chooses the chain, so the environment is read here and not by the option. */
export function withChainDefaults({ rpc, deployment }: Partial<ChainOptions>): ChainOptions {
  return {
    rpc: rpc ?? process.env.RPC_URL,
    deployment: deployment ?? process.env.DEPLOYMENT_FILE ?? "deployment.json",
  };
}

/** Whether the server is down, or will not pay for more now. After an unknown outcome, a second try could pay twice. */
export function isServersFault(error: unknown): error is ApiError {
  return error instanceof ApiError && (error.status === 0 || error.status >= 429) && error.code !== "outcomeUnknown";
}
