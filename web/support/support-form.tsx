import type { ReactNode } from "react";
import type { SupportView } from "../../backend/api/routes/support.ts";
import { callApi } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { useApi } from "../api/use-api.ts";
import { SubmitButton } from "../ui/button.tsx";
import { Card } from "../ui/card.tsx";
import { Field, Form, TextArea } from "../ui/field.tsx";
import { Loaded } from "../ui/states.tsx";
import { useDraft } from "../ui/use-draft.ts";

/** An owner's, or with none the network's. */
export function SupportForm({ owner }: { owner?: string }): ReactNode {
  const query = useApi("GET /api/support", { query: { owner } });
  return (
    <Card
      title="Support and terms"
      description={`Anyone can read these, on the page of ${owner ? "each of your stations" : "every station"}.`}
    >
      <Loaded query={query}>
        {(saved) => <Fields area={owner ? "owner" : "admin"} saved={saved.owner ?? saved.network} />}
      </Loaded>
    </Card>
  );
}

function Fields({ area, saved }: { area: "owner" | "admin"; saved: SupportView }): ReactNode {
  const [draft, bind] = useDraft({
    email: saved.email ?? "",
    phone: saved.phone ?? "",
    terms: saved.terms ?? "",
    termsUrl: saved.termsUrl ?? "",
  });
  const body = Object.fromEntries(Object.entries(draft).map(([name, text]) => [name, text.trim() || null]));
  const saving = useAction(() => callApi(`PUT /api/${area}/support`, { body }), { done: "Saved" });
  return (
    <Form onSubmit={saving.mutate}>
      <Field label="Email" type="email" maxLength={200} {...bind("email")} />
      <Field label="Phone" type="tel" maxLength={40} {...bind("phone")} />
      <TextArea prose label="Terms" hint="Plain text." rows={5} maxLength={20_000} {...bind("terms")} />
      <Field label="Link to terms" type="url" placeholder="https://" maxLength={500} {...bind("termsUrl")} />
      <SubmitButton label="Save support and terms" action={saving} />
    </Form>
  );
}
