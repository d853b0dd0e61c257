import { z } from "zod";

/** ISO 8601 with a zone, which goes to the charger in UTC. */
export const time = z.iso.datetime({ offset: true }).transform((text) => new Date(text).toISOString());

export const token = z
  .string()
  .trim()
  .regex(/^(?=.*[a-z\d])[\w*=:+|@.-]{1,36}$/i, "must be a card's number, of at most 36 characters");

/** Only the charger connects to this address. The server never does. */
export const fileUrl = z.url({ protocol: /^(https?|ftps?|sftp)$/, error: "must be an HTTP or FTP address" }).max(512);

export const retries = z.int().min(0).max(10).optional();

export const confirm = z.boolean().default(false).describe("Goes ahead with a change that was refused as risky");
