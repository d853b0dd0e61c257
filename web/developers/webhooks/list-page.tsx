import "./webhooks.css";
import { Webhook } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Link, useSearchParams } from "wouter";
import type { WebhookView } from "../../../backend/api/schemas/webhook.ts";
import { useMe } from "../../api/profile.ts";
import { useApi } from "../../api/use-api.ts";
import { useTimes } from "../../format/times.ts";
import { AddButton } from "../../ui/button.tsx";
import { Card } from "../../ui/card.tsx";
import { Segments } from "../../ui/field.tsx";
import { Empty, Loaded } from "../../ui/states.tsx";
import { type Column, Table } from "../../ui/table.tsx";
import { DeveloperFrame } from "../frame.tsx";
import { useWebhookScope } from "./scope.ts";
import { StateBadge } from "./state-badge.tsx";
import { WebhookDialog } from "./webhook-dialog.tsx";

const SCOPES = { "": "My wallet", operator: "Whole network" };

export default function WebhooksPage(): ReactNode {
  const { isOperator, api, href } = useWebhookScope();
  const [, setParameters] = useSearchParams();
  const mayOperate = useMe().roles.includes("operator");
  const webhooks = useApi(`GET ${api}`, { live: ["webhook"] });
  const [isAdding, setAdding] = useState(false);
  const { date } = useTimes();

  const columns: Column<WebhookView>[] = [
    {
      header: "URL",
      cell: ({ id, url }) => (
        <Link className="breakable" href={href(id)}>
          {url}
        </Link>
      ),
    },
    { header: "State", cell: (webhook) => <StateBadge webhook={webhook} /> },
    {
      header: "Events",
      cell: ({ events }) => (events?.length === 1 ? events[0] : events ? `${events.length} kinds` : "All"),
    },
    { header: "Added", cell: ({ createdAt }) => date(createdAt) },
  ];
  const add = <AddButton label="New webhook" onClick={() => setAdding(true)} />;
  const empty = (
    <Empty icon={Webhook} title="No webhooks yet" action={add}>
      Have your own server told, in signed requests, of{" "}
      {isOperator ? "every session, settlement and station" : "your charges and of what happens at your stations"}.
    </Empty>
  );

  return (
    <DeveloperFrame actions={Boolean(webhooks.data?.items.length) && add}>
      {mayOperate && (
        <div className="row">
          <Segments
            label="Whose events"
            options={SCOPES}
            value={isOperator ? "operator" : ""}
            onValue={(of) => setParameters(of ? { of } : {})}
          />
        </div>
      )}
      <Card>
        <Loaded query={webhooks}>
          {({ items }) => <Table label="Webhooks" rows={items} columns={columns} empty={empty} />}
        </Loaded>
      </Card>
      {isAdding && <WebhookDialog onClose={() => setAdding(false)} />}
    </DeveloperFrame>
  );
}
