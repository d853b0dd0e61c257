import { z } from "zod";
import { newChallenge, signIn } from "../../accounts/sign-in.ts";
import { deleteLogin } from "../../store/accounts/logins.ts";
import { clearLoginCookie, setLoginCookie } from "../login-cookie.ts";
import { route } from "../route.ts";
import { addressText, iso, signature, timeText } from "../schemas/common.ts";

const signedMessage = z.object({ message: z.string().max(2000), signature });

export const authRoutes = [
  route({
    method: "post",
    path: "/api/auth/nonces",
    summary: "A nonce for one EIP-4361 sign-in message, good for ten minutes",
    access: "anyone",
    reply: z.object({ nonce: z.string() }),
    status: 201,
    handle: async (services) => ({ nonce: await newChallenge(services) }),
  }),
  route({
    method: "post",
    path: "/api/auth/sign-in",
    summary: "Sign in with a wallet",
    access: "anyone",
    body: signedMessage,
    reply: z.object({ token: z.string(), address: addressText, expiresAt: timeText }),
    handle: async (services, { body }) => {
      const { token, address, expiresAtMs } = await signIn(services, body.message, body.signature);
      return { token, address, expiresAt: iso(expiresAtMs) };
    },
  }),
  route({
    method: "post",
    path: "/api/auth/cookie",
    summary: "Sign a browser in: the token goes into a cookie that no script can read",
    access: "anyone",
    body: signedMessage,
    reply: z.object({ address: addressText, expiresAt: timeText }),
    handle: async (services, { body, response }) => {
      const login = await signIn(services, body.message, body.signature);
      setLoginCookie(response, services.origins, login);
      return { address: login.address, expiresAt: iso(login.expiresAtMs) };
    },
  }),
  route({
    method: "post",
    path: "/api/auth/sign-out",
    summary: "End this sign-in",
    access: "wallet",
    reply: z.object({}),
    handle: async ({ store, origins }, { caller, response }) => {
      clearLoginCookie(response, origins);
      await store.write(({ db }) => deleteLogin(db, caller.tokenHash ?? ""));
      return {};
    },
  }),
];
