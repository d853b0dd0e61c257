import { CarFront, type LucideIcon, PlugZap, ShieldCheck } from "lucide-react";
import type { ReactNode } from "react";
import { useLocation } from "wouter";
import type { DemoView } from "../../backend/simulator/demo/visitor-routes.ts";
import { signIn, useProfile } from "../api/profile.ts";
import { useAction } from "../api/use-action.ts";
import { Button } from "../ui/button.tsx";
import { ErrorNotice } from "../ui/notice.tsx";
import { connectLocalKey } from "../wallet/wallet.ts";
import { useDemo } from "./demo.ts";

export type Persona = DemoView["personas"][number];

const ROLES: Record<Persona["role"], { icon: LucideIcon; home: string; does: string }> = {
  driver: { icon: CarFront, home: "/", does: "Plug in a car, pay, and get a receipt" },
  owner: { icon: PlugZap, home: "/owner", does: "See earnings, and add a station" },
  operator: { icon: ShieldCheck, home: "/operator", does: "Review sessions, admit stations" },
};

/** A button for each, which signs in with its key and goes to its part of the portal. */
export function Personas({ onChosen }: { onChosen?(): void }): ReactNode {
  const [path, navigate] = useLocation();
  const me = useProfile().data;
  const becoming = useAction(async ({ role, name, privateKey }: Persona) => {
    await connectLocalKey(name, privateKey);
    await signIn();
    onChosen?.();
    if (role !== "driver" || !path.startsWith("/stations/")) navigate(ROLES[role].home);
  });
  return (
    <>
      <div className="personas">
        {useDemo()?.personas.map((persona) => (
          <Button
            key={persona.role}
            icon={ROLES[persona.role].icon}
            aria-current={persona.address === me?.address}
            busy={becoming.isPending && becoming.variables.role === persona.role}
            onClick={() => becoming.isPending || becoming.mutate(persona)}
          >
            <span>
              {persona.name}
              <span className="note">{ROLES[persona.role].does}</span>
            </span>
          </Button>
        ))}
      </div>
      <ErrorNotice error={becoming.error} />
    </>
  );
}
