import { KeyRound } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { TokenView } from "../../backend/api/routes/tokens.ts";
import { callApi } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { usePagedApi } from "../api/use-api.ts";
import { useTimes } from "../format/times.ts";
import { Badge } from "../ui/badge.tsx";
import { ActionButton, AddButton, Button } from "../ui/button.tsx";
import { Card } from "../ui/card.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Empty } from "../ui/states.tsx";
import { type Column, PagedTable } from "../ui/table.tsx";
import { DeveloperFrame } from "./frame.tsx";
import { TokenDialog } from "./token-dialog.tsx";

export default function TokensPage(): ReactNode {
  const tokens = usePagedApi("GET /api/tokens", { live: ["account"] });
  const [isCreating, setCreating] = useState(false);
  const [revoking, setRevoking] = useState<TokenView>();
  const { date, dateTime } = useTimes();

  const columns: Column<TokenView>[] = [
    {
      header: "Name",
      cell: ({ name, hint }) => (
        <>
          <strong>{name}</strong> <code className="muted nowrap">…{hint}</code>
        </>
      ),
    },
    {
      header: "Scopes",
      cell: ({ scopes }) => (
        <div className="scopes">
          {scopes.map((scope) => (
            <code key={scope}>{scope}</code>
          ))}
        </div>
      ),
    },
    { header: "Last used", cell: ({ lastUsedAt }) => (lastUsedAt ? dateTime(lastUsedAt) : "Never") },
    { header: "Expires", cell: ({ expiresAt }) => (expiresAt ? date(expiresAt) : "Never") },
    {
      header: "Actions",
      actions: true,
      cell: (token) =>
        token.status === "active" ? (
          <Button size="small" variant="danger" onClick={() => setRevoking(token)}>
            Revoke <span className="unseen">{token.name}</span>
          </Button>
        ) : (
          <Badge>{token.status === "revoked" ? "Revoked" : "Expired"}</Badge>
        ),
    },
  ];
  const create = <AddButton label="New token" onClick={() => setCreating(true)} />;
  const empty = (
    <Empty icon={KeyRound} title="No API tokens yet" action={create}>
      A token lets a program act for your wallet, as far as you allow. It never holds your key.
    </Empty>
  );

  return (
    <DeveloperFrame actions={Boolean(tokens.query.data?.items.length) && create}>
      <Card>
        <PagedTable list={tokens} label="API tokens" columns={columns} empty={empty} />
      </Card>
      {isCreating && <TokenDialog onClose={() => setCreating(false)} />}
      {revoking && <RevokeDialog token={revoking} onClose={() => setRevoking(undefined)} />}
    </DeveloperFrame>
  );
}

function RevokeDialog({ token, onClose }: { token: TokenView; onClose(): void }): ReactNode {
  const revoking = useAction(() => callApi("DELETE /api/tokens/{id}", { params: { id: token.id } }), {
    done: "Revoked the token",
    onDone: onClose,
  });
  return (
    <Dialog title={`Revoke ${token.name}?`} description="Whatever uses it loses access at once." onClose={onClose}>
      <ActionButton label="Revoke for good" action={revoking} variant="danger" onClick={() => revoking.mutate()} />
    </Dialog>
  );
}
