import { type UseQueryResult, useQuery } from "@tanstack/react-query";
import type { ProfileView } from "../../backend/api/routes/profile.ts";
import { disconnectWallet, walletSigner } from "../wallet/wallet.ts";
import { callApi, client, queryClient } from "./client.ts";
import { signInChangedAtMs, withoutReads } from "./live.ts";

const QUERY_KEY = ["profile"];

/** Its `data` is null when nobody is signed in. */
export function useProfile(): UseQueryResult<ProfileView | null> {
  return useQuery({
    queryKey: QUERY_KEY,
    queryFn: () => callApi("GET /api/profile"),
    meta: { live: ["account", "station"], decidesAccess: true },
    staleTime: Number.POSITIVE_INFINITY,
    retryOnMount: false,
  });
}

/** For a page that has `roles`, which is shown only to someone who is signed in. */
export function useMe(): ProfileView {
  const { data } = useProfile();
  if (!data) throw new Error("This page needs a sign-in.");
  return data;
}

/** Connects a wallet if none is, and has it sign the server's challenge. */
export async function signIn(): Promise<void> {
  const [signer, { signChallenge }] = await Promise.all([walletSigner(), import("../../backend/sdk/sign-in.ts")]);
  const body = await signChallenge(client, signer);
  await import("../push/browser.ts").then(({ dropOtherWallet }) => dropOtherWallet(signer.address)).catch(() => {});
  await changeSignIn(() => callApi("POST /api/auth/cookie", { body }));
}

export function signOut(): Promise<void> {
  return changeSignIn(async () => {
    // The next person at this browser must not get this wallet's notifications. If that fails, signing out must not.
    await import("../push/browser.ts").then(({ unsubscribeWallet }) => unsubscribeWallet()).catch(() => {});
    await callApi("POST /api/auth/sign-out");
    await disconnectWallet();
  });
}

/** What one person was shown must not be shown to the next. */
function changeSignIn(change: () => Promise<unknown>): Promise<void> {
  return withoutReads(async () => {
    await change();
    await queryClient.resetQueries({ queryKey: QUERY_KEY });
    queryClient.removeQueries({ predicate: (query) => query.getObserversCount() === 0 });
    signInChangedAtMs.set(Date.now());
  });
}
