import { CreditCard } from "lucide-react";
import { type ReactNode, useState } from "react";
import { changeCard } from "../../backend/sdk/cards.ts";
import type { CardView } from "../../backend/sdk/index.ts";
import { client } from "../api/client.ts";
import { useNetwork } from "../api/network.ts";
import { useAction } from "../api/use-action.ts";
import { useApi } from "../api/use-api.ts";
import { useTimes } from "../format/times.ts";
import { Badge } from "../ui/badge.tsx";
import { AddButton, Button, LinkButton } from "../ui/button.tsx";
import { Card } from "../ui/card.tsx";
import { ErrorNotice, Notice } from "../ui/notice.tsx";
import { Page } from "../ui/page.tsx";
import { Empty, Loaded } from "../ui/states.tsx";
import { type Column, Table } from "../ui/table.tsx";
import { CardDialog, KINDS } from "./card-dialog.tsx";
import { LinkDialog } from "./link/link-dialog.tsx";
import { useCards } from "./use-cards.ts";

export default function CardsPage(): ReactNode {
  const query = useCards();
  const cards = query.data ?? [];
  const deposit = useApi("GET /api/customer/deposit", { live: ["account"] }).data;
  const [editing, setEditing] = useState<CardView | "new">();
  const [isLinking, setLinking] = useState(false);
  const blocking = useAction(({ id, blocked }: CardView) => changeCard(client, id, { blocked: !blocked }));

  const controls = (card: CardView): ReactNode => (
    <>
      <Button size="small" variant={card.blocked ? "plain" : "danger"} onClick={() => blocking.mutate(card)}>
        {card.blocked ? "Unblock" : "Block"} <span className="unseen">{card.name}</span>
      </Button>
      <Button size="small" onClick={() => setEditing(card)}>
        Edit <span className="unseen">{card.name}</span>
      </Button>
    </>
  );
  const columns: Column<CardView>[] = [
    { header: "Name", cell: ({ name }) => <strong>{name}</strong> },
    { header: "Kind", cell: ({ kind }) => KINDS[kind].label },
    { header: "Number", cell: ({ token }) => <code>{token}</code> },
    { header: "Status", cell: (card) => <Status card={card} parent={cards.find(({ id }) => id === card.parentId)} /> },
    { header: "Actions", actions: true, cell: controls },
  ];
  const link = (
    <>
      <AddButton label="Link at a charger" onClick={() => setLinking(true)} />
      <Button onClick={() => setEditing("new")}>Type a number</Button>
    </>
  );
  const empty = (
    <Empty icon={CreditCard} title="No cards yet" action={link}>
      Link an RFID card, your car or its Plug & Charge contract, and charge from your deposit with no phone.
    </Empty>
  );

  return (
    <Page title="Cards" actions={cards.length > 0 && link}>
      {cards.length > 0 && deposit?.balance === "0" && (
        <Notice
          tone="warn"
          title="Your cards cannot pay yet"
          action={
            <LinkButton size="small" href="/wallet">
              Top up
            </LinkButton>
          }
        >
          They pay from your deposit, which is empty.
        </Notice>
      )}
      <ErrorNotice error={blocking.error} />
      <Card>
        <Loaded query={query}>
          {(rows) => <Table label="Your cards" rows={rows} columns={columns} empty={empty} />}
        </Loaded>
      </Card>
      {isLinking && <LinkDialog onClose={() => setLinking(false)} />}
      {editing && (
        <CardDialog
          card={editing === "new" ? undefined : editing}
          cards={cards}
          onClose={() => setEditing(undefined)}
        />
      )}
    </Page>
  );
}

function Status({ card, parent }: { card: CardView; parent: CardView | undefined }): ReactNode {
  const { date } = useTimes();
  const nowMs = Math.max(Date.now(), Date.parse(useNetwork()?.now ?? "0"));
  const endMs = Math.min(...[card, parent].map((each) => (each?.expiresAt ? Date.parse(each.expiresAt) : Infinity)));
  if (card.blocked || parent?.blocked) return <Badge tone="bad">{card.blocked ? "Blocked" : "Parent blocked"}</Badge>;
  if (endMs <= nowMs) return <Badge>Expired</Badge>;
  return <Badge tone="good">{endMs === Infinity ? "Active" : `Until ${date(endMs - 1)}`}</Badge>;
}
