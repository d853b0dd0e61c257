import type { ReactNode } from "react";
import { AuditLog } from "../audit/audit-log.tsx";
import { Page } from "../ui/page.tsx";

export default function AuditPage(): ReactNode {
  return (
    <Page
      title="Audit log"
      description="What was done at your stations, or in your name."
      back={{ href: "/owner/stations", label: "Stations" }}
    >
      <AuditLog area="owner" />
    </Page>
  );
}
