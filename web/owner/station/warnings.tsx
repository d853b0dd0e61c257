import type { ReactNode } from "react";
import { Notice } from "../../ui/notice.tsx";
import type { StationProps } from "../stations.ts";

const TITLES: Record<string, string> = {
  cutOffBlind: "A charge may not be stopped in time",
  passwordUnconfirmed: "A change of password is not finished",
};

export function Warnings({ station: { suspended, warnings } }: StationProps): ReactNode {
  return (
    <>
      {suspended && (
        <Notice tone="bad" title="The registrar has suspended this station">
          It takes no new sessions until the registrar lifts that. You can still claim what it has earned.
        </Notice>
      )}
      {warnings.map(({ code, detail }) => (
        <Notice key={code} tone="warn" title={TITLES[code]}>
          {detail}
        </Notice>
      ))}
    </>
  );
}
