import "../owner.css";
import { type ReactNode, useEffect, useRef } from "react";
import { Page } from "../../ui/page.tsx";

const STEPS = ["Station", "Tariff", "Admission", "Connect", "QR codes"] as const;

interface Props {
  step: (typeof STEPS)[number];
  description: string;
  children: ReactNode;
}

export function Frame({ step, description, children }: Props): ReactNode {
  const current = STEPS.indexOf(step);
  const progress = useRef<HTMLOListElement>(null);
  // A step replaces the button that led to it, under the same address.
  useEffect(() => {
    scrollTo(0, 0);
    progress.current?.querySelectorAll("li")[current]?.focus({ preventScroll: true });
  }, [current]);
  return (
    <Page title="Add a station" description={description} back={{ href: "/owner/stations", label: "Stations" }}>
      <ol ref={progress} className="progress" aria-label="Steps">
        {STEPS.map((label, index) => (
          <li
            key={label}
            tabIndex={-1}
            className={index < current ? "done" : undefined}
            aria-current={index === current && "step"}
          >
            {label}
          </li>
        ))}
      </ol>
      {children}
    </Page>
  );
}
