import type { ReactNode } from "react";
import { SupportForm } from "../support/support-form.tsx";
import { Page } from "../ui/page.tsx";

export default function SupportPage(): ReactNode {
  return (
    <Page title="The network's support" back={{ href: "/operator", label: "Overview" }} narrow>
      <SupportForm />
    </Page>
  );
}
