import type { SignInContext } from "../accounts/sign-in.ts";
import type { Loop } from "../runtime/loop.ts";
import type { Oracle } from "../sessions/oracle.ts";
import type { StationsContext } from "../stations/context.ts";

/** All that routes may use. Each rule takes only its own part. */
export type Services = Oracle &
  StationsContext &
  SignInContext & {
    operatorTokenHash: string;
    /** An endpoint that wallets may be told of, unlike our own, whose URL may hold a key. */
    publicRpcUrl: string | undefined;
    loops: { indexer: Loop; relayer: Loop };
  };
