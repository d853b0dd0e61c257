import { type ComponentType, lazy, type ReactNode, Suspense } from "react";
import type { ChargingView, SessionView, StationView } from "../backend/sdk/index.ts";
import { useNetwork } from "./api/network.ts";

/** The places where the demo adds to a page, with what each is told. */
interface SlotProps {
  /** Above every page. */
  banner: object;
  /** Below the wallets that can be connected. */
  walletChoices: object;
  /** Below the choice of connector. */
  station: { station: StationView; connectorId: number | undefined };
  /** Below the figures of a running session. */
  session: { session: SessionView };
  /** Below a vehicle's state. */
  vehicle: { vehicleId: string; charging: ChargingView };
  /** Among the ways to put money in a wallet. */
  funds: object;
  /** Below what an owner must enter in the charger. */
  charger: { station: StationView };
  /** Beside something that happened at this time or, for a span, since. */
  origin: { at: string; isSpan?: boolean };
}

/** Each is `lazy`, so that a real network loads none of them. */
const DEMO_PARTS: { [Name in keyof SlotProps]: ComponentType<SlotProps[Name]> } = {
  banner: lazy(() => import("./demo/banner.tsx")),
  walletChoices: lazy(() => import("./demo/wallet-choices.tsx")),
  station: lazy(() => import("./demo/car.tsx")),
  session: lazy(() => import("./demo/pace.tsx")),
  vehicle: lazy(() => import("./demo/night.tsx")),
  funds: lazy(() => import("./demo/faucet.tsx")),
  charger: lazy(() => import("./demo/virtual-charger.tsx")),
  origin: lazy(() => import("./demo/origin.tsx")),
};

export function Slot<Name extends keyof SlotProps>(props: { name: Name } & SlotProps[Name]): ReactNode {
  const Part = DEMO_PARTS[props.name] as ComponentType<object>;
  const isDemo = useNetwork()?.demo;
  return <Suspense>{isDemo && <Part {...props} />}</Suspense>;
}
