import { Command, InvalidArgumentError, Option } from "commander";
import type { CardChanges } from "../api/routes/customer/cards.ts";
import { CARD_KINDS } from "../domain/sessions/card.ts";
import type { CardView, Client } from "../sdk/index.ts";
import { addServerOptions, type ServerOptions, signInWith } from "./server-options.ts";
import { print, printJson, printRows, safe } from "./terminal.ts";

interface CardOptions extends ServerOptions {
  name?: string;
  kind?: CardView["kind"];
  expires?: string;
  parent?: string;
}

const CARD_HELP = "its name, token or id";

/** A date means until that day ends, in this machine's time zone. */
function expiry(text: string): string {
  if (text === "never") return text;
  const isDate = /^\d{4}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.startsWith(text);
  if (!isDate) throw new InvalidArgumentError('It must be a date such as 2030-12-31, or "never".');
  return new Date(`${text}T23:59:59`).toISOString();
}

function withSettings(command: Command): Command {
  return addServerOptions(
    command
      .option("--name <name>", "what you call it")
      .option("--expires <date>", 'its last day, or "never"', expiry)
      .option("--parent <card>", 'the card whose family or fleet it belongs to, or "none"'),
  );
}

async function findCard(client: Client, wanted: string): Promise<CardView> {
  const cards = await (await import("../sdk/index.ts")).listCards(client);
  const plain = (text: string): string => text.replace(/[\s:-]/g, "").toLowerCase();
  const [card, other] = cards.filter(({ id, token, name }) => [id, token, name].map(plain).includes(plain(wanted)));
  if (!card) throw new Error(`you have no card "${wanted}"`);
  if (other) throw new Error(`several cards answer to "${wanted}". Name one by its id, from \`card list --json\``);
  return card;
}

async function changesOf(client: Client, { name, expires, parent }: CardOptions): Promise<CardChanges> {
  const parentId = parent === "none" ? null : parent && (await findCard(client, parent)).id;
  return { name, parentId, expiresAt: expires === "never" ? null : expires };
}

function printCards(cards: CardView[]): void {
  const parentOf = (id: string | null): string => cards.find((card) => card.id === id)?.name ?? id ?? "";
  printRows(
    cards.map(({ token, name, kind, blocked, expiresAt, parentId }) => [
      token,
      name,
      kind,
      blocked ? "blocked" : "",
      expiresAt ? `until ${expiresAt}` : "",
      parentId ? `under ${parentOf(parentId)}` : "",
    ]),
  );
}

function report(done: string, card: CardView, { json }: ServerOptions): void {
  if (json) printJson(card);
  else print(safe(`${done} ${card.name} (${card.token}).`));
}

const list = addServerOptions(new Command("list").description("list your cards")).action(
  async (options: ServerOptions) => {
    const { sdk, client } = await signInWith(options);
    const cards = await sdk.listCards(client);
    if (options.json) printJson(cards);
    else if (cards.length === 0) print("You have no cards. `chargecoin card link TOKEN` adds one.");
    else printCards(cards);
  },
);

const link = withSettings(
  new Command("link")
    .description("let a card or vehicle pay from your deposit")
    .argument("<token>", "the tag's UID or the vehicle's id")
    .addOption(new Option("--kind <kind>", "what the token is").choices(CARD_KINDS).default("rfid")),
).action(async (token: string, options: CardOptions) => {
  const { sdk, client } = await signInWith(options);
  const { kind, name = token } = options;
  report("Linked", await sdk.linkCard(client, { ...(await changesOf(client, options)), token, kind, name }), options);
});

function withChangeAction(command: Command, done: string, fixed: CardChanges = {}): Command {
  return command.argument("<card>", CARD_HELP).action(async (wanted: string, options: CardOptions) => {
    const { sdk, client } = await signInWith(options);
    const { id } = await findCard(client, wanted);
    report(done, await sdk.changeCard(client, id, { ...(await changesOf(client, options)), ...fixed }), options);
  });
}

const edit = withSettings(new Command("edit").description("rename a card, or set its expiry or parent"));
const block = addServerOptions(new Command("block").description("refuse a card until it is unblocked"));
const unblock = addServerOptions(new Command("unblock").description("accept a blocked card again"));

const unlink = addServerOptions(
  new Command("unlink").description("remove a card").argument("<card>", CARD_HELP),
).action(async (wanted: string, options: ServerOptions) => {
  const { sdk, client } = await signInWith(options);
  const card = await findCard(client, wanted);
  await sdk.unlinkCard(client, card.id);
  report("Unlinked", card, options);
});

export const cardCommand = new Command("card")
  .description("link RFID cards and vehicles to your wallet")
  .addCommand(list, { isDefault: true })
  .addCommand(link)
  .addCommand(withChangeAction(edit, "Changed"))
  .addCommand(withChangeAction(block, "Blocked", { blocked: true }))
  .addCommand(withChangeAction(unblock, "Unblocked", { blocked: false }))
  .addCommand(unlink);
