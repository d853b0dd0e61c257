import "../owner/owner.css";
import { Inbox } from "lucide-react";
import { type ReactNode, useState } from "react";
import { useMe } from "../api/profile.ts";
import { usePagedApi } from "../api/use-api.ts";
import { Card } from "../ui/card.tsx";
import { Segments } from "../ui/field.tsx";
import { Notice } from "../ui/notice.tsx";
import { Page } from "../ui/page.tsx";
import { SearchField } from "../ui/search-field.tsx";
import { Empty } from "../ui/states.tsx";
import { PagedList } from "../ui/table.tsx";
import { AdmissionCard } from "./admission-card.tsx";

const VIEWS = { pending: "Waiting", admitted: "Admitted", declined: "Declined", "": "All" };

export default function AdmissionsPage(): ReactNode {
  const isRegistrar = useMe().roles.includes("registrar");
  const [status, setStatus] = useState<keyof typeof VIEWS>("pending");
  const [search, setSearch] = useState("");
  const requests = usePagedApi(
    "GET /api/admin/admissions",
    { query: { status: status || undefined, search }, live: ["admission"] },
    { limit: 10 },
  );
  const empty = (
    <Card>
      <Empty icon={Inbox} title={status === "pending" && !search ? "Nobody is waiting" : "No request matches"}>
        A request shows here as soon as an owner makes it.
      </Empty>
    </Card>
  );
  return (
    <Page
      title="Admissions"
      description="Anyone can ask. Check that the charger is real, and that this wallet is its owner's."
    >
      {!isRegistrar && <Notice>You can decline a request. Only the registrar's wallet can admit one.</Notice>}
      <div className="toolbar">
        <SearchField label="Search by name, id or wallet" onSearch={setSearch} />
        <Segments label="Show" value={status} options={VIEWS} onValue={setStatus} />
      </div>
      <PagedList list={requests} empty={empty}>
        {(items) => (
          <div className="columns pairs">
            {items.map((admission) => (
              <AdmissionCard key={admission.id} admission={admission} canAdmit={isRegistrar} />
            ))}
          </div>
        )}
      </PagedList>
    </Page>
  );
}
