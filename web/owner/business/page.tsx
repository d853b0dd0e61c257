import type { ReactNode } from "react";
import { useMe } from "../../api/profile.ts";
import { SupportForm } from "../../support/support-form.tsx";
import { Page } from "../../ui/page.tsx";
import { StaffCard } from "../staff/staff-card.tsx";
import { SellerCard } from "./seller-card.tsx";

export default function BusinessPage(): ReactNode {
  return (
    <Page title="Business">
      <StaffCard />
      <div className="columns">
        <SellerCard />
        <SupportForm owner={useMe().address} />
      </div>
    </Page>
  );
}
