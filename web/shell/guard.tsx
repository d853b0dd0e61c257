import { KeyRound, Lock } from "lucide-react";
import { Fragment, type ReactNode } from "react";
import type { Role } from "../../backend/accounts/roles.ts";
import { signIn, useProfile } from "../api/profile.ts";
import { useAction } from "../api/use-action.ts";
import { shortHex } from "../format/quantities.ts";
import { Button, LinkButton } from "../ui/button.tsx";
import { Card } from "../ui/card.tsx";
import { ErrorNotice } from "../ui/notice.tsx";
import { Page } from "../ui/page.tsx";
import { Empty, Loaded } from "../ui/states.tsx";

type Props = { roles?: Role[] | null; title?: string; children: ReactNode };

/** Spares a person a page that the server would refuse to fill. The server does the enforcing. */
export function Guard({ roles, title = "Sign in", children }: Props): ReactNode {
  const profile = useProfile();
  if (!roles) return children;
  return (
    <Loaded query={profile}>
      {(me) => {
        if (me?.roles.some((role) => roles.includes(role))) return <Fragment key={me.address}>{children}</Fragment>;
        return (
          <Page title={title} narrow>
            {me ? (
              <Empty
                icon={Lock}
                title="This page is not for this wallet"
                action={<LinkButton href="/profile">Change wallet</LinkButton>}
              >
                It is for the {roles.join(" or ")}, and you are signed in as {shortHex(me.address)}.
              </Empty>
            ) : (
              <SignInCard />
            )}
          </Page>
        );
      }}
    </Loaded>
  );
}

export function SignInCard(): ReactNode {
  const signing = useAction(signIn);
  const button = (
    <Button variant="primary" runs={signing}>
      Sign in with your wallet
    </Button>
  );
  return (
    <Card>
      <Empty icon={KeyRound} title="Sign in to see this" action={button}>
        Your wallet signs a message to show that it is yours. That is free, and moves no money.
      </Empty>
      <ErrorNotice error={signing.error} />
    </Card>
  );
}
