import "../owner.css";
import type { ReactNode } from "react";
import { Page } from "../../ui/page.tsx";

const STEPS = ["Station", "Tariff", "Admission", "Connect", "QR codes"] as const;

interface Props {
  step: (typeof STEPS)[number];
  description: string;
  children: ReactNode;
}

export function Frame({ step, description, children }: Props): ReactNode {
  const current = STEPS.indexOf(step);
  return (
    <Page title="Add a station" description={description} back={{ href: "/owner/stations", label: "Stations" }}>
      <ol className="progress" aria-label="Steps">
        {STEPS.map((label, index) => (
          <li key={label} className={index < current ? "done" : undefined} aria-current={index === current && "step"}>
            {label}
          </li>
        ))}
      </ol>
      {children}
    </Page>
  );
}
