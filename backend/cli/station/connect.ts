import { randomBytes } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { StationSettingsBody } from "../../api/routes/owner/stations.ts";
import type { OwnedStationView } from "../../api/schemas/station.ts";
import { readTextFile } from "../../platform/text-file.ts";
import { call } from "../../sdk/call.ts";
import { ApiError } from "../../sdk/index.ts";
import * as read from "../contract-call/values.ts";
import { type ServerOptions, signInWith } from "../server-options.ts";
import { print, printJson, printRows, safe, warn } from "../terminal.ts";

export interface ConnectOptions extends ServerOptions {
  name?: string;
  timeZone?: string;
  newPassword?: boolean;
  passwordFile?: string;
  loginName?: string;
  securityProfile?: "1" | "2" | "3";
  certificateFingerprint?: string;
  assumeOcpp16?: boolean;
}

/** As hex it is 32 characters, which fits both the key of OCPP 1.6 and the password of 2.x. */
const PASSWORD_BYTES = 16;
/** An admission of a moment ago has to be confirmed, and read by the server. */
const ADMISSION_TRIES = 5;
const ADMISSION_PAUSE_MS = 2000;

export async function connectStation(id: string, options: ConnectOptions): Promise<void> {
  const params = { id: read.stationId(id) };
  const settings = readSettings(options);
  const { client, signer } = await signInWith(options);

  const save = (body: StationSettingsBody, triesLeft = ADMISSION_TRIES): Promise<OwnedStationView> =>
    call(client, "PATCH /api/owner/stations/{id}", { params, body }).catch(async (error: unknown) => {
      if (!(error instanceof ApiError)) throw error;
      if (error.status === 403) throw new Error(`${signer.address} is not the owner of station ${id}`);
      if (error.code !== "notAdmitted") throw error;
      if (triesLeft > 1) {
        // A server of the first release has no such route, and needs none.
        await call(client, "POST /api/network/refresh").catch(() => {});
        return sleep(ADMISSION_PAUSE_MS).then(() => save(body, triesLeft - 1));
      }
      throw new Error(`${error.message} If that has just been done, the server sees it within a few blocks.`);
    });

  let station = await save(settings);
  let password: string | undefined;
  if (options.newPassword || (!station.hasPassword && station.securityProfile !== 3)) {
    password = randomBytes(PASSWORD_BYTES).toString("hex");
    station = await save({ password });
    warn("The password is shown only this once.");
  }

  if (options.json) return printJson({ ...station, password });

  const kept = settings.password === undefined ? "unchanged; --new-password replaces it" : "that of the file";
  print(
    `${safe(station.name)} (${safe(station.timeZone)}) is ${station.online ? "online" : "offline"}. Its charger needs:`,
  );
  const login = [
    ["User name", station.loginName],
    ["Password", password ?? kept],
  ];
  printRows([["URL", station.url], ...(station.securityProfile === 3 ? [] : login)]);
  for (const { detail } of station.warnings) warn(safe(detail));
}

function readSettings(options: ConnectOptions): StationSettingsBody {
  const { name, timeZone, passwordFile, loginName, securityProfile, certificateFingerprint, assumeOcpp16 } = options;
  return {
    name,
    loginName,
    certificateFingerprint,
    assumeOcpp16,
    timeZone: timeZone === undefined ? undefined : read.timeZone(timeZone, "--time-zone"),
    securityProfile: securityProfile && (Number(securityProfile) as 1 | 2 | 3),
    password: passwordFile === undefined ? undefined : readPassword(passwordFile),
  };
}

function readPassword(file: string): string {
  const password = readTextFile(file, "the password file").trim();
  if (/^\P{Cc}{16,128}$/u.test(password)) return password;
  throw new Error("the password file must hold one line of 16 to 128 characters");
}
