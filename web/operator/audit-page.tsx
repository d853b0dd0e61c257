import type { ReactNode } from "react";
import { AuditLog } from "../audit/audit-log.tsx";
import { Page } from "../ui/page.tsx";

export default function AuditPage(): ReactNode {
  return (
    <Page
      title="Audit log"
      description="Every privileged action in the network."
      back={{ href: "/operator", label: "Overview" }}
    >
      <AuditLog area="admin" />
    </Page>
  );
}
