import { LifeBuoy } from "lucide-react";
import type { ReactNode } from "react";
import { useApi } from "../api/use-api.ts";
import { LinkButton } from "../ui/button.tsx";
import { Card } from "../ui/card.tsx";
import { Page } from "../ui/page.tsx";
import { Loaded } from "../ui/states.tsx";
import { isGiven, Support } from "./support-card.tsx";

export default function HelpPage(): ReactNode {
  const query = useApi("GET /api/support", {});
  return (
    <Page title="Help and terms" description="A station's own contact and terms are on its page." narrow>
      <Card>
        <Loaded query={query}>
          {({ network }) =>
            isGiven(network) ? (
              <Support title="The network" support={network} />
            ) : (
              <p className="muted">The network's operator has given no contact or terms yet.</p>
            )
          }
        </Loaded>
      </Card>
      <LinkButton href="/recover" icon={LifeBuoy}>
        Recover funds
      </LinkButton>
    </Page>
  );
}
