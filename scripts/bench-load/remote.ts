import { fork } from "node:child_process";
import { once } from "node:events";

type Methods = Record<string, (...args: never[]) => unknown>;

/** A child process, and the functions that it has exposed. */
export interface Remote<Exposed extends Methods> {
  call<Name extends keyof Exposed>(
    name: Name,
    ...args: Parameters<Exposed[Name]>
  ): Promise<Awaited<ReturnType<Exposed[Name]>>>;
  /** With no warning, as a crash would. */
  kill(): Promise<void>;
}

interface Reply {
  id: number;
  result?: unknown;
  error?: unknown;
}

export async function startRemote<Exposed extends Methods>(file: string, ...argv: string[]): Promise<Remote<Exposed>> {
  const child = fork(new URL(file, import.meta.url), argv, { execArgv: ["--expose-gc"], serialization: "advanced" });
  const exited = once(child, "exit");
  const waiting = new Map<number, PromiseWithResolvers<never>>();
  let lastId = 0;

  function awaitReply(id: number): Promise<never> {
    const reply = Promise.withResolvers<never>();
    waiting.set(id, reply);
    return reply.promise.finally(() => waiting.delete(id));
  }
  child.on("message", ({ id, result, error }: Reply) =>
    error ? waiting.get(id)?.reject(error) : waiting.get(id)?.resolve(result as never),
  );
  child.on("exit", () => {
    for (const { reject } of waiting.values()) reject(new Error(`${file} has ended`));
  });

  await awaitReply(0);
  return {
    call(name, ...args) {
      child.send({ id: ++lastId, name, args });
      return awaitReply(lastId);
    },
    async kill() {
      child.kill("SIGKILL");
      await exited;
    },
  };
}

/** Answers the parent's calls, and ends when the parent does. */
export function expose<Exposed extends Methods>(methods: Exposed): Exposed {
  process.on("disconnect", () => process.exit());
  process.on("message", async ({ id, name, args }: { id: number; name: string; args: never[] }) => {
    try {
      process.send?.({ id, result: await methods[name]?.(...args) });
    } catch (error) {
      process.send?.({ id, error });
    }
  });
  process.send?.({ id: 0 });
  return methods;
}
