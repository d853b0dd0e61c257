import { type ComponentType, type ReactNode, Suspense } from "react";
import type { SessionView, StationView } from "../backend/sdk/index.ts";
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
  /** In the notice that a wallet holds too little CHG. */
  funds: object;
}

/** Each is `lazy`, so that a real network loads none of them. */
const DEMO_PARTS: { [Name in keyof SlotProps]?: ComponentType<SlotProps[Name]> } = {};

export function Slot<Name extends keyof SlotProps>(props: { name: Name } & SlotProps[Name]): ReactNode {
  const Part = DEMO_PARTS[props.name] as ComponentType<object> | undefined;
  const isDemo = useNetwork()?.demo;
  return <Suspense>{isDemo && Part && <Part {...props} />}</Suspense>;
}
