import { FlaskConical } from "lucide-react";
import { lazy, type ReactNode, Suspense, useState } from "react";
import { useLocation } from "wouter";
import { useProfile } from "../api/profile.ts";
import { useTimes } from "../format/times.ts";
import { Button } from "../ui/button.tsx";
import { Card } from "../ui/card.tsx";
import { useWallet } from "../wallet/wallet.ts";
import { useDemo } from "./demo.ts";
import { Personas } from "./personas.tsx";

const RoleDialog = lazy(() => import("./role-dialog.tsx"));

export default function Banner(): ReactNode {
  const generatedUntil = useDemo()?.generatedUntil;
  const { dateTime } = useTimes();
  const [isChoosing, setChoosing] = useState(false);
  const [me, wallet, [path]] = [useProfile().data, useWallet(), useLocation()];
  if (me === null && !wallet && path === "/") {
    return (
      <Card hero title="Try it with no wallet" description="This is a demo, with play money and virtual chargers.">
        <Personas />
      </Card>
    );
  }
  return (
    <aside className="demo-banner" aria-label="Demo">
      <FlaskConical />
      <p>
        <strong>Demo, play money.</strong>{" "}
        {generatedUntil && `History before ${dateTime(generatedUntil)} is generated.`}
      </p>
      <Button size="small" onClick={() => setChoosing(true)}>
        {me ? "Switch role" : "Pick a role"}
      </Button>
      <Suspense>{isChoosing && <RoleDialog onClose={() => setChoosing(false)} />}</Suspense>
    </aside>
  );
}
