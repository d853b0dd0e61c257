import { z } from "zod";
import { hashPassword } from "../../ocpp/password.ts";
import { Problem } from "../../platform/problem.ts";
import { guards } from "../../store/guards.ts";
import { updateStation } from "../../store/stations/stations.ts";
import { getStation, pendingPasswordsOf, saveSettings } from "../settings.ts";
import { confirm, defineCommand, statusResult, type Target } from "./command.ts";
import { changeResult, writeKey } from "./configuration.ts";
import { sendAndCheck, unsupported } from "./send.ts";

const MAX_PENDING_PASSWORDS = 3;
const HEX_KEY = /^([\da-f]{2}){16,20}$/i;

/** The server takes both passwords for as long as it cannot know which of them the charger will use. */
export const changePassword = defineCommand({
  name: "change-password",
  summary: "Change the charger's password, at the charger and here",
  input: z.strictObject({
    password: z
      .string()
      .regex(/^[!-~]{16,40}$/, "must be 16 to 40 letters, digits or signs")
      .describe("32 to 40 hex digits suit every charger"),
  }),
  result: changeResult,
  singleOnly: true,
  async run(target, { password }) {
    // A login with the key in hex or as bytes matches the hash of its bytes.
    const secret = HEX_KEY.test(password) ? Buffer.from(password, "hex") : password;
    const hash = await hashPassword(secret);
    await editPendingPasswords(target, (hashes) => {
      if (hashes.length < MAX_PENDING_PASSWORDS) return [...hashes, hash];
      const message = "Several changes of password are unconfirmed. Save the charger's password in its settings first.";
      throw new Problem("conflict", "passwordUnconfirmed", message);
    });

    const { passwordKey } = target.protocol.configuration;
    const result = await writeKey(target, passwordKey, password).catch(async (error: unknown) => {
      const mayHaveChanged = !(error instanceof Problem) || error.code === "noAnswer";
      if (!mayHaveChanged) await editPendingPasswords(target, (hashes) => hashes.filter((other) => other !== hash));
      throw error;
    });
    if (!result.needsRestart) await saveSettings(target, target.station.id, { password: secret }, target.station.owner);
    return result;
  },
});

export const setNetworkProfile = defineCommand({
  name: "set-network-profile",
  summary: "Set where and how the charger connects, in one of its slots",
  input: z.strictObject({
    slot: z.int().min(0).max(100),
    url: z.url({ protocol: /^wss?$/, error: "must be a ws or wss address" }).max(512),
    securityProfile: z.literal([1, 2, 3]),
    interface: z.enum(["wired", "wireless"]).default("wired"),
    confirm,
  }),
  result: statusResult,
  idempotent: true,
  async run(target, { confirm, ...profile }) {
    const { protocol } = target;
    if (!protocol.setNetworkProfile) throw unsupported(target, "network profiles");
    const message = `The charger may leave this server for ${new URL(profile.url).host}, and cannot be called back from here.`;
    if (!confirm) throw new Problem("conflict", "mayDisconnect", `${message} Confirm to go ahead.`);
    return sendAndCheck(target, protocol.setNetworkProfile(profile));
  },
});

async function editPendingPasswords(
  { store, station, changes }: Target,
  edit: (hashes: string[]) => string[],
): Promise<void> {
  await store.write(
    async ({ db }) => {
      const hashes = edit(pendingPasswordsOf(await getStation(db, station.id)));
      await updateStation(db, station.id, { pendingPasswordHashes: hashes.join(" ") || null });
    },
    { guard: guards.station(station.id) },
  );
  changes.publish({ type: "station", id: station.id });
}
