import type { Feature } from "../device.ts";

export const FEATURES: Feature[] = [];
