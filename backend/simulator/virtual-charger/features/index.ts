import type { Feature } from "../device.ts";
import { certificates } from "./certificates.ts";
import { configuration } from "./configuration.ts";
import { control } from "./control.ts";
import { display } from "./display.ts";
import { localList } from "./local-list.ts";
import { maintenance } from "./maintenance.ts";

export const FEATURES: Feature[] = [certificates, control, maintenance, localList, configuration, display];
