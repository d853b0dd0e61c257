import type { Address } from "viem";

interface OwnedLogin {
  owner: Address;
  setUpBy: Address | null;
  loginSetBy: Address | null;
  securityProfile: 1 | 2 | 3;
  passwordHash: string | null;
}

/**
 * Whether a previous owner chose the charger's password or certificate, and so could pose as the charger and invent
 * charges. It may stay connected, to end its sessions and to be given a new password, but no session may begin.
 */
export function hasPreviousOwnersLogin(station: OwnedLogin): boolean {
  const { owner, setUpBy, loginSetBy, securityProfile, passwordHash } = station;
  const hasLogin = securityProfile === 3 || passwordHash !== null;
  return hasLogin && (loginSetBy ?? setUpBy ?? owner) !== owner;
}
