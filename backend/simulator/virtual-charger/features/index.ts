import type { Feature } from "../device.ts";
import { certificates } from "./certificates.ts";
import { configuration } from "./configuration.ts";
import { control } from "./control.ts";
import { display } from "./display.ts";
import { localList } from "./local-list.ts";
import { maintenance } from "./maintenance.ts";
import { smartCharging } from "./smart-charging.ts";

export const FEATURES: Feature[] = [
  smartCharging,
  certificates,
  control,
  maintenance,
  localList,
  configuration,
  display,
];
