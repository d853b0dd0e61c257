import { signIn as signInToApi } from "../../../backend/sdk/index.ts";
import { visit } from "./portal.ts";
import { injectWallet, signIn } from "./wallet.ts";

/** Shorthands for people at their browsers. */
export function people(net, browser) {
  async function stranger(t, options) {
    const page = await visit(t, browser, net.url, options);
    return Object.assign(page, {
      see: (text) => page.getByText(text).first().waitFor(),
      click: (name, role = "button") =>
        page
          .getByRole(role, { name, exact: typeof name === "string" })
          .last()
          .click(),
      offers: async (name, role = "button") => (await page.getByRole(role, { name }).count()) > 0,
    });
  }
  return {
    stranger,
    apiOf: (account) => signInToApi(net.client, account),
    /** Signs in on a page that asks for that. */
    async arrive(t, account, path, options) {
      const page = await stranger(t, options);
      await injectWallet(page, account, net.network.rpcUrl);
      await page.goto(path);
      await signIn(page);
      return page;
    },
    /** The holder of a session's token, as after paying in this browser. */
    async payer(t, { id, token }, options) {
      const page = await stranger(t, options);
      await page.addInitScript((own) => localStorage.setItem("chargecoin.sessions", JSON.stringify([own])), {
        id,
        token,
      });
      return page;
    },
  };
}

/** 3 kWh are proven, and then the stop reads 0. */
export async function holdSession(net, charger) {
  const paid = await net.pay(charger, { prepayment: 10 });
  const charge = await charger.begin(paid.start, 40_000);
  for (const registerWh of [41_000, 43_000]) {
    await net.advance(750);
    await charge.sample(registerWh);
  }
  await net.advance(1500);
  await charge.end(0);
  return paid;
}
