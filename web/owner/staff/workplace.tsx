import { Lock } from "lucide-react";
import { Fragment, type ReactNode, useEffect } from "react";
import { useLocation, useSearchParams } from "wouter";
import { callApi, client } from "../../api/client.ts";
import { useMe } from "../../api/profile.ts";
import { useAction } from "../../api/use-action.ts";
import { Badge } from "../../ui/badge.tsx";
import { Button, LinkButton } from "../../ui/button.tsx";
import { Select } from "../../ui/field.tsx";
import { ErrorNotice, Notice } from "../../ui/notice.tsx";
import { Page } from "../../ui/page.tsx";
import { Empty } from "../../ui/states.tsx";
import { chooseOwner, type Employer, employerName, useEmployer } from "./employer.ts";

/** Around every page of an owner's. It decides for whom the page's requests are made. */
export function Workplace({ ownerOnly, children }: { ownerOnly?: boolean; children: ReactNode }): ReactNode {
  const me = useMe();
  const employer = useEmployer();
  const [path, navigate] = useLocation();
  // A notification's link names the owner that it is about.
  const linked = useSearchParams()[0].get("owner");
  useEffect(() => {
    if (!linked) return;
    chooseOwner(linked);
    navigate(path, { replace: true });
  }, [linked, path, navigate]);
  if (linked) return null;

  client.owner = employer?.address;
  const employers = me.employers.filter(({ accepted }) => accepted);
  const options = [
    { value: me.address, label: "Myself" },
    ...employers.map((each) => ({ value: each.address, label: employerName(each) })),
  ];
  function change(owner: string): void {
    navigate("/owner");
    chooseOwner(owner);
  }
  return (
    <>
      {me.employers.map(
        (each) => each.accepted || <Invitation key={each.address} employer={each} onAccepted={change} />,
      )}
      {employers.length > 0 && (
        <div className="workplace">
          <Select label="Working for" value={employer?.address ?? me.address} options={options} onValue={change} />
          {employer && <Badge tone="info">You may {employer.role}</Badge>}
        </div>
      )}
      <Fragment key={employer?.address}>{ownerOnly && employer ? <OwnerOnly /> : children}</Fragment>
    </>
  );
}

function Invitation({ employer, onAccepted }: { employer: Employer; onAccepted(owner: string): void }): ReactNode {
  const params = { address: employer.address };
  const accepting = useAction(() => callApi("PUT /api/profile/employers/{address}", { params }), {
    onDone: () => onAccepted(employer.address),
  });
  const declining = useAction(() => callApi("DELETE /api/profile/employers/{address}", { params }));
  const choices = (
    <>
      <Button size="small" variant="primary" runs={accepting}>
        Accept
      </Button>
      <Button size="small" runs={declining}>
        Decline
      </Button>
    </>
  );
  return (
    <Notice title={`${employerName(employer)} invites you to ${employer.role} their stations`} action={choices}>
      You work with your own wallet. No money moves, in either direction.
      <ErrorNotice error={accepting.error ?? declining.error} />
    </Notice>
  );
}

function OwnerOnly(): ReactNode {
  return (
    <Page title="For the owner" narrow>
      <Empty icon={Lock} title="Staff cannot open this page" action={<LinkButton href="/owner">Dashboard</LinkButton>}>
        To use it for stations of your own, choose to work for yourself.
      </Empty>
    </Page>
  );
}
