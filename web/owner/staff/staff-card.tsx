import { type ReactNode, useState } from "react";
import type { StaffView } from "../../../backend/api/routes/staff.ts";
import { callApi } from "../../api/client.ts";
import { useAction } from "../../api/use-action.ts";
import { useApi } from "../../api/use-api.ts";
import { Badge } from "../../ui/badge.tsx";
import { AddButton, Button, SubmitButton } from "../../ui/button.tsx";
import { Card } from "../../ui/card.tsx";
import { ChainId } from "../../ui/copy.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import { Field, Select } from "../../ui/field.tsx";
import { ErrorNotice } from "../../ui/notice.tsx";
import { Loaded } from "../../ui/states.tsx";
import { type Column, Table } from "../../ui/table.tsx";
import { useDraft } from "../../ui/use-draft.ts";

const ROLES = { view: "View", operate: "Operate" };
const MEANINGS = {
  view: "Sees your stations, sessions and revenue, and changes nothing.",
  operate: "Also restarts chargers, stops charges, gives free ones, and sets power limits and locations.",
};

export function StaffCard(): ReactNode {
  const staff = useApi("GET /api/owner/staff", { live: ["account"] });
  const [editing, setEditing] = useState<{ member?: StaffView }>();
  const removing = useAction(
    ({ address }: StaffView) => callApi("DELETE /api/owner/staff/{address}", { params: { address } }),
    { done: "Removed" },
  );
  const controls = (member: StaffView): ReactNode => (
    <>
      <Button size="small" onClick={() => setEditing({ member })}>
        Edit <span className="unseen">{member.name}</span>
      </Button>
      <Button size="small" variant="danger" disabled={removing.isPending} onClick={() => removing.mutate(member)}>
        Remove <span className="unseen">{member.name}</span>
      </Button>
    </>
  );
  const columns: Column<StaffView>[] = [
    { header: "Name", cell: ({ name }) => <strong className="breakable">{name}</strong> },
    { header: "Wallet", cell: ({ address }) => <ChainId hex={address} /> },
    { header: "May", cell: ({ role }) => ROLES[role] },
    {
      header: "Status",
      cell: ({ acceptedAt }) => (acceptedAt ? <Badge tone="good">Active</Badge> : <Badge>Invited</Badge>),
    },
    { header: "Actions", actions: true, cell: controls },
  ];
  return (
    <Card
      title="Staff"
      description="They sign in with their own wallets. They cannot claim, or change a price or a charger's login."
      actions={<AddButton size="small" label="Invite" onClick={() => setEditing({})} />}
    >
      <ErrorNotice error={removing.error} />
      <Loaded query={staff}>
        {({ items }) => (
          <Table
            label="Staff"
            columns={columns}
            rows={items}
            rowKey={({ address }) => address}
            empty={<p className="muted">Nobody yet.</p>}
          />
        )}
      </Loaded>
      {editing && <MemberDialog {...editing} onClose={() => setEditing(undefined)} />}
    </Card>
  );
}

function MemberDialog({ member, onClose }: { member?: StaffView; onClose(): void }): ReactNode {
  const [{ address, name, role }, bind] = useDraft({
    address: String(member?.address ?? ""),
    name: member?.name ?? "",
    role: member?.role ?? "view",
  });
  const saving = useAction(
    () => callApi("PUT /api/owner/staff/{address}", { params: { address: address.trim() }, body: { name, role } }),
    { done: member ? "Saved" : "Invited. They accept under Host", onDone: onClose },
  );
  return (
    <Dialog
      title={member ? "Edit a member of staff" : "Invite a member of staff"}
      onSubmit={saving.mutate}
      onClose={onClose}
    >
      <Field label="Name" hint="The audit log calls them this." required maxLength={100} {...bind("name")} />
      <Field
        label="Wallet address"
        required
        readOnly={member !== undefined}
        pattern="\s*0x[\dA-Fa-f]{40}\s*"
        title="0x and 40 hex digits"
        spellCheck={false}
        {...bind("address")}
      />
      <Select label="They may" hint={MEANINGS[role]} options={ROLES} {...bind("role")} />
      <SubmitButton label={member ? "Save" : "Send the invitation"} action={saving} size="large" />
    </Dialog>
  );
}
