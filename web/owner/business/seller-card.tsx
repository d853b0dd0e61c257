import type { ReactNode } from "react";
import type { SellerView } from "../../../backend/api/routes/sellers.ts";
import { callApi } from "../../api/client.ts";
import { useAction } from "../../api/use-action.ts";
import { useApi } from "../../api/use-api.ts";
import { SubmitButton } from "../../ui/button.tsx";
import { Card } from "../../ui/card.tsx";
import { Field, Form, TextArea } from "../../ui/field.tsx";
import { PercentField } from "../../ui/number-fields.tsx";
import { Loaded } from "../../ui/states.tsx";
import { useDraft } from "../../ui/use-draft.ts";

type Saved = Partial<SellerView> | null;

export function SellerCard(): ReactNode {
  const query = useApi("GET /api/owner/seller", {});
  return (
    <Card
      title="On receipts"
      description="Drivers print these for their expenses. A change leaves earlier receipts alone, unless it corrects one made in the last hour."
    >
      <Loaded query={query}>{(saved) => <Fields saved={saved} />}</Loaded>
    </Card>
  );
}

function Fields({ saved }: { saved: Saved }): ReactNode {
  const [{ name, address, taxId, rate }, bind] = useDraft({
    name: saved?.name ?? "",
    address: saved?.address ?? "",
    taxId: saved?.taxId ?? "",
    rate: String(saved?.taxPercent ?? ""),
  });
  const body = { name, address, taxId: taxId.trim() || null, taxPercent: rate === "" ? null : Number(rate) };
  const saving = useAction(() => callApi("PUT /api/owner/seller", { body }), { done: "Saved" });
  return (
    <Form onSubmit={saving.mutate}>
      <Field label="Seller's name" required maxLength={200} {...bind("name")} />
      <TextArea prose label="Postal address" required rows={3} maxLength={500} {...bind("address")} />
      <Field label="Tax id" maxLength={50} {...bind("taxId")} />
      <PercentField
        label="Tax rate"
        required={false}
        hint="Your prices include it. Empty to state none."
        {...bind("rate")}
      />
      <SubmitButton label="Save the seller" action={saving} />
    </Form>
  );
}
