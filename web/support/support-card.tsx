import { ExternalLink, Mail, Phone } from "lucide-react";
import type { ReactNode } from "react";
import type { SupportView } from "../../backend/api/routes/support.ts";
import { useApi } from "../api/use-api.ts";
import { Card } from "../ui/card.tsx";

export function isGiven(support: SupportView | null): support is SupportView {
  return Object.values(support ?? {}).some(Boolean);
}

/** Of the network, and of a station's owner. Nothing if neither has given any. */
export function SupportCard({ owner }: { owner: string | null }): ReactNode {
  const { data } = useApi("GET /api/support", { query: { owner: owner ?? undefined }, isConstant: true });
  if (!data || ![data.owner, data.network].some(isGiven)) return null;
  return (
    <Card title="Help and terms">
      <div className="columns">
        {isGiven(data.owner) && <Support title="This station's owner" support={data.owner} />}
        {isGiven(data.network) && <Support title="The network" support={data.network} />}
      </div>
    </Card>
  );
}

export function Support({ title, support }: { title: string; support: SupportView }): ReactNode {
  const { phone, email, terms, termsUrl } = support;
  return (
    <section className="contacts" aria-label={title}>
      <h3>{title}</h3>
      {phone && (
        // "(0)" is the trunk prefix, which is left out after a country's code.
        <a href={`tel:${phone.replace(/^(\+[\d ]+)\(0\)/, "$1").replace(/[^+\d]/g, "")}`}>
          <Phone /> {phone}
        </a>
      )}
      {email && (
        <a href={`mailto:${encodeURIComponent(email).replace("%40", "@")}`}>
          <Mail /> {email}
        </a>
      )}
      {termsUrl && (
        <a href={termsUrl} target="_blank" rel="noreferrer">
          <ExternalLink /> Terms, at {new URL(termsUrl).host}
        </a>
      )}
      {terms && (
        <details>
          <summary>Terms</summary>
          <p className="paragraphs">{terms}</p>
        </details>
      )}
    </section>
  );
}
