import type { OcppVersion } from "../../ocpp/version.ts";
import type { Feature } from "./device.ts";
import type { Dialect } from "./dialect.ts";
import { certificates } from "./features/certificates.ts";
import { control } from "./features/control.ts";
import { localList } from "./features/local-list.ts";
import { maintenance } from "./features/maintenance.ts";
import { remoteControl2, remoteControl16 } from "./features/remote-control.ts";
import { smartCharging } from "./features/smart-charging.ts";
import { variables } from "./v2/configuration.ts";
import { display } from "./v2/display.ts";
import { profileReport } from "./v2/profile-report.ts";
import { v2 } from "./v2.ts";
import { keys } from "./v16/configuration.ts";
import { v16 } from "./v16.ts";

const COMMON_FEATURES = [smartCharging, certificates, control, maintenance, localList];
const OCPP_2 = { dialect: v2, features: [...COMMON_FEATURES, remoteControl2, variables, display, profileReport] };

export const VERSIONS: Record<OcppVersion, { dialect: Dialect; features: Feature[] }> = {
  "1.6": { dialect: v16, features: [...COMMON_FEATURES, remoteControl16, keys] },
  "2.0.1": OCPP_2,
  "2.1": OCPP_2,
};
