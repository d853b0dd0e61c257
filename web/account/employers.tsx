import type { ReactNode } from "react";
import { callApi } from "../api/client.ts";
import { useMe } from "../api/profile.ts";
import { useAction } from "../api/use-action.ts";
import { employerName } from "../owner/staff/employer.ts";
import { Button, LinkButton } from "../ui/button.tsx";
import { Card, Fact, Facts } from "../ui/card.tsx";
import { ErrorNotice } from "../ui/notice.tsx";

export function Employers(): ReactNode {
  const { employers } = useMe();
  const leaving = useAction(
    (address: string) => callApi("DELETE /api/profile/employers/{address}", { params: { address } }),
    { done: "You have left" },
  );
  if (employers.length === 0) return null;
  return (
    <Card title="Owners you work for">
      <Facts>
        {employers.map((employer) => (
          <Fact key={employer.address} label={employerName(employer)} detail={`To ${employer.role} their stations`}>
            {employer.accepted ? (
              <Button size="small" disabled={leaving.isPending} onClick={() => leaving.mutate(employer.address)}>
                Leave <span className="unseen">{employerName(employer)}</span>
              </Button>
            ) : (
              <LinkButton size="small" href="/owner">
                See the invitation
              </LinkButton>
            )}
          </Fact>
        ))}
      </Facts>
      <ErrorNotice error={leaving.error} />
    </Card>
  );
}
