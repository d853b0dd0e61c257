import { InvalidArgumentError } from "commander";

/** Gives the parser of a flag that takes a whole number in a range. */
export const whole = (least, most) => (text) => {
  if (/^\d+$/.test(text) && text >= least && text <= most) return Number(text);
  throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
};
