import { Compass } from "lucide-react";
import { lazy, type ReactNode, Suspense, useEffect, useRef } from "react";
import { matchRoute, Route, useLocation, useRouter } from "wouter";
import { CHG } from "../../backend/domain/pricing/currency.ts";
import { useEventStream } from "../api/live.ts";
import { useCurrency } from "../api/network.ts";
import { useProfile } from "../api/profile.ts";
import { showMoneyIn } from "../format/money.ts";
import { PAGES, type PageEntry } from "../pages.ts";
import { Slot } from "../slots.tsx";
import { LinkButton } from "../ui/button.tsx";
import { Notice } from "../ui/notice.tsx";
import { Page } from "../ui/page.tsx";
import { Empty, Loading } from "../ui/states.tsx";
import { Toasts } from "../ui/toast.tsx";
import { choice, wasConnected } from "../wallet/state.ts";
import { Boundary } from "./boundary.tsx";
import { Guard } from "./guard.tsx";
import { Navigation } from "./navigation.tsx";
import { useTheme } from "./theme.ts";

const ChooseWallet = lazy(() => import("../wallet/choose-wallet.tsx"));
const Workplace = lazy(async () => ({ default: (await import("../owner/staff/workplace.tsx")).Workplace }));

export function Shell(): ReactNode {
  const [path] = useLocation();
  const { parser } = useRouter();
  const page = PAGES.find((entry) => matchRoute(parser, entry.path, path)[0]);
  const profile = useProfile();
  const isRecovery = path.startsWith("/recover");
  const { isBroken } = useEventStream(!isRecovery);
  const isChoosing = choice.use() !== null;
  const main = useRef<HTMLElement>(null);
  const shownPath = useRef(path);
  useTheme(profile.data?.theme);
  // The page for recovery must not wait for a server.
  const currency = useCurrency() ?? (isRecovery ? CHG : undefined);
  if (currency) showMoneyIn(currency);

  useEffect(() => {
    if (wasConnected.get()) void import("../wallet/connection.ts").then(({ restore }) => restore());
  }, []);
  useEffect(() => {
    if (shownPath.current === path) return;
    shownPath.current = path;
    scrollTo(0, 0);
    main.current?.focus({ preventScroll: true });
  }, [path]);

  return (
    <div className="shell">
      <a className="skip button primary" href="#main">
        Skip to the page
      </a>
      <Navigation area={page?.area ?? "driver"} path={path} />
      <main id="main" ref={main} tabIndex={-1}>
        <Slot name="banner" />
        {isBroken && profile.data !== undefined && (
          <Notice tone="warn">
            The connection is lost, so this page may be out of date. It will reconnect by itself.
          </Notice>
        )}
        <Boundary key={`${path} ${currency?.code} ${currency?.perChg}`}>
          <Suspense fallback={<Loading />}>
            {!currency ? (
              <Loading />
            ) : page ? (
              <Guard roles={page.roles} title={page.nav?.label}>
                <Routed page={page} />
              </Guard>
            ) : (
              <NoSuchPage />
            )}
          </Suspense>
        </Boundary>
      </main>
      <Suspense>{isChoosing && <ChooseWallet />}</Suspense>
      <Toasts />
    </div>
  );
}

function Routed({ page: { path, component, ownerOnly } }: { page: PageEntry }): ReactNode {
  const route = <Route path={path} component={component as () => ReactNode} />;
  return path.startsWith("/owner") ? <Workplace ownerOnly={ownerOnly}>{route}</Workplace> : route;
}

function NoSuchPage(): ReactNode {
  return (
    <Page title="Not found" narrow>
      <Empty icon={Compass} title="There is no such page" action={<LinkButton href="/">Find a charger</LinkButton>}>
        The link may be old, or mistyped.
      </Empty>
    </Page>
  );
}
