import type { Command } from "./command.ts";
import { restart } from "./restart.ts";

export const COMMANDS: Command[] = [
  // Control
  restart,
];
