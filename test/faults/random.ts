import { createHash } from "node:crypto";

/** Each name has a stream of its own, so that what one part draws does not depend on how the others were timed. */
export function seededRandom(seed, name) {
  let draws = 0;
  const fraction = () => createHash("sha256").update(`${seed} ${name} ${draws++}`).digest().readUInt32BE() / 2 ** 32;
  const between = (least, most) => least + Math.floor(fraction() * (most - least + 1));
  return {
    between,
    chance: (share) => fraction() < share,
    pick: (items) => items[between(0, items.length - 1)],
    /** `count` items, in shuffled rounds that each hold every one. */
    deal(items, count) {
      const dealt = [];
      while (dealt.length < count) {
        const round = items.map((item) => ({ item, place: fraction() })).sort((a, b) => a.place - b.place);
        dealt.push(...round.map(({ item }) => item));
      }
      return dealt.slice(0, count);
    },
  };
}
