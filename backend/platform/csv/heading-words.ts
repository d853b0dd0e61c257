/** Letters that Unicode does not take apart into a plain letter and an accent. */
const PLAIN_LETTERS: Record<string, string> = { ß: "ss", ø: "o", æ: "ae", œ: "oe", ł: "l", đ: "d", ð: "d", þ: "th" };

/** "To", "from", "in", "per" and their like stay: they tell a start from an end, and a price from an amount. */
const SMALL_WORDS = new Set(
  Object.values({
    en: "the an of at for",
    de: "der die das des dem den ein eine einer eines zum zur fur",
    fr: "le la les l un une de du des d au aux en",
    es: "el la los las un una de del en",
    it: "il lo la gli le l di del dello della dell dei degli delle",
    nl: "de het een van voor",
    pt: "o os as um uma de do da dos das em na",
    nordic: "en ett et av af for pa i",
    pl: "w z na dla",
  }).flatMap((words) => words.split(" ")),
);

/**
 * A heading's words in lower case, without accents, articles and joining words: "Énergie de la session (kWh)" gives
 * energie, session, kwh. A heading of such words alone, like the Dutch "Van", keeps them.
 */
export function headingWords(heading: string): string[] {
  const words =
    heading
      .normalize("NFKD")
      .replace(/\p{M}/gu, "")
      // The capitals in these do not begin a word.
      .replace(/(?<!\p{Lu})(?:[kM]Wh?|SoC)(?!\p{Ll})|KWh/gu, (unit) => ` ${unit.toLowerCase()} `)
      .replace(/(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/gu, " ")
      .toLowerCase()
      .replace(/[ßøæœłđðþ]/g, (letter) => PLAIN_LETTERS[letter] ?? letter)
      .replace(/\b([km]) w(?: ?(h))?\b/g, "$1w$2")
      .match(/[\p{L}\p{N}]+/gu) ?? [];
  // A letter at the end or in brackets is a unit, as in "Power (W)", not the Polish "w".
  const inBrackets = new Set(heading.toLowerCase().match(/(?<=[([])[a-z](?=[)\]])/g));
  const isUnit = (word: string, at: number): boolean =>
    word.length === 1 && (at === words.length - 1 || inBrackets.has(word));
  const meaningful = words.filter((word, at) => !SMALL_WORDS.has(word) || isUnit(word, at));
  return meaningful.length > 0 ? meaningful : words;
}
