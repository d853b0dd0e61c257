import type { ReactNode } from "react";
import { useAction } from "../api/use-action.ts";
import { Button } from "../ui/button.tsx";
import { ErrorNotice } from "../ui/notice.tsx";
import { connectLocalKey } from "../wallet/wallet.ts";
import { useDemo } from "./demo.ts";
import type { Persona } from "./personas.tsx";

/** Whatever asked for a wallet goes on with the persona's. */
export default function WalletChoices(): ReactNode {
  const connecting = useAction(({ name, privateKey }: Persona) => connectLocalKey(name, privateKey));
  return (
    <>
      <p>
        <strong>No wallet?</strong> In this demo you can borrow one that holds play money.
      </p>
      <div className="row">
        {useDemo()?.personas.map((persona) => (
          <Button
            key={persona.role}
            size="small"
            variant={persona.role === "driver" ? "primary" : "plain"}
            busy={connecting.isPending && connecting.variables.role === persona.role}
            onClick={() => connecting.mutate(persona)}
          >
            {persona.name}
          </Button>
        ))}
      </div>
      <ErrorNotice error={connecting.error} />
    </>
  );
}
