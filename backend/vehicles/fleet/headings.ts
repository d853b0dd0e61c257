import { headingWords } from "../../platform/csv/heading-words.ts";
import { MAX_HEADING_LENGTH } from "../../platform/csv/limits.ts";

/* The words of each meaning, as `headingWords` gives them: en, de, fr, es, it, nl, pt, sv, da, no, fi and pl. */
const VEHICLE =
  "vehicle|car|fahrzeug|kfz|vehicule|voiture|vehiculo|coche|veicolo|voertuig|veiculo|viatura|fordons?|koretojs?|kjoretoys?|bil|ajoneuvon?|pojazdu?|samochodu?";
const NAME = "name|label|bezeichnung|nom|nombre|nome|naam|namn|navn|nimi|nazwa";
const NUMBER = "number|no|nummer|nr|numero|numer|n";
const MAKE =
  "make|brand|manufacturer|marke|hersteller|marque|constructeur|marca|fabricante|merk|maerke|merke|merkki|marka|fabrikat";
const MODEL = "model|modell|modele|modelo|modello|malli";
const PLATE =
  "(licen[cs]e|number|registration)?plate|reg(istration)?|vrm|(amtliches)?kennzeichen|nummernschild|(plaque)?immatriculation|plaque|matricula|placa|targa|kenteken|nummerplaat|registrerings?|nummerplade|kjennemerke|skiltnummer|rekisteri(tunnus)?|rejestracyjny|rejestracja|rej";
const NOTES =
  "notes?|comments?|remarks?|description|notiz(en)?|bemerkung(en)?|anmerkung(en)?|kommentar(e|er)?|beschreibung|remarques?|commentaires?|notas?|observaciones|comentarios?|commenti|opmerking(en)?|notities?|observacoes|anteckningar|noter|bemaerkninger|notater|merknad(er)?|huomautukset|muistiinpanot|lisatiedot|uwagi|notatki";
const BATTERY = "battery|batterie|akku|akun|bateria|batteria|batterij|accu|batteri|baterii|akumulatora?";
const CAPACITY =
  "capacity|kapazitaet|kapazitat|capacite|capacidad|capacita|capaciteit|capacidade|kapacitet|kapasitet|kapasiteetti|pojemnosc";
const SIZE = "size|net|usable|grosse|groesse|taille|storlek|storrelse|koko|netto|nutzbare|utile|util";
const MAX = "max|maximum|maximale?|maximaal|maxima|massima|maks|maksimal|maksimi|suurin|enimmais|maksymalna";
const MIN = "min|minimum|least|minimale?|minimaal|mindest|minima|minsta|minste|minimi|pienin|vahimmais|minimalna";
const POWER = "power|leistung|puissance|potencia|potenza|vermogen|effekt|teho|moc";
const CHARGING = "charge|charging|lade|recharge|carga|ricarica|carica|laad|carregamento|ladd(nings)?|lataus|ladowania";
const ADDRESS =
  "address(es)?|adressen?|adresses|adresser|direccion(es)?|indirizz[oi]|adres(sen|y|s)?|enderecos?|osoite|osoitteet";
const RESUME =
  "resume|fortsetzen|reprise|reprendre|reanudar|riprendere|ripresa|hervatten|retomar|ateruppta|genoptage|gjenoppta|jatkaa|wznowic|wznawianie";
const CAN = "can|supports|pause|and|kann?|peut|possible|puede|puo|pode|voi|moze";

/** The main word, with other words on either side. Spaces are left out, as many languages join their words. */
function around(main: string, others: string): string {
  return `(${others}){0,4}(${main})(${others}){0,4}`;
}

const ANY_POWER = `${MAX}|${CHARGING}|${POWER}|limit`;

/** The first that fits is taken. */
const PATTERNS = {
  name: `${around(NAME, `${VEHICLE}|ev|fleet|unit|asset|display`)}|${VEHICLE}|(fleet|unit)(number|no)`,
  make: around(MAKE, VEHICLE),
  model: around(MODEL, `${VEHICLE}|ev|${MAKE}|and|und|et|y|e|och|og|ja`),
  plate: around(PLATE, `${NUMBER}|${VEHICLE}`),
  notes: NOTES,
  batteryWh: `${around(`${BATTERY}|${CAPACITY}`, `${BATTERY}|${CAPACITY}|${SIZE}`)}|fullchargeenergy`,
  maxAcPowerW: `${around("ac", ANY_POWER)}|${around(`(${POWER}|${CHARGING}|${MAX})ca`, ANY_POWER)}|onboardcharger`,
  maxDcPowerW: [
    around("dc", ANY_POWER),
    around(`(${POWER}|${CHARGING}|${MAX})cc`, ANY_POWER),
    `(?=.*(${MAX}))${around(POWER, `${MAX}|${CHARGING}`)}`,
  ].join("|"),
  minPowerW: `(?=.*(${MIN}))${around(POWER, `${MIN}|${CHARGING}`)}`,
  canResume: around(RESUME, CAN),
  macAddresses: `${around("macs?", `${ADDRESS}|${VEHICLE}|ev|port|\\d`)}|(charging)?ports?\\d?|evccid|vid`,
};

export type FleetField = keyof typeof PATTERNS;

export interface Heading {
  field: FleetField;
  /** In lower case, if the heading names one. */
  unit: string | undefined;
  /** A "vague" heading often means something else. A "bare" one is a single word, and not one of the template's. */
  clarity: "vague" | "bare" | "specific";
}

const HEADINGS = Object.entries(PATTERNS).map(([field, pattern]) => ({
  field: field as FleetField,
  pattern: new RegExp(`^(${pattern})$`),
}));

/** A capacity can count a bus's seats, and a greatest power can be the motor's. */
const BARE_CAPACITY = new RegExp(`^(${CAPACITY})$`);
const BARE_POWER = new RegExp(`^${around(POWER, MAX)}$`);
const TEMPLATE_WORD = /^(name|model|plate)$/;

export function readHeading(heading: string): Heading | undefined {
  // A percentage is the battery's level or health, not its size.
  if (heading.length > MAX_HEADING_LENGTH || /[%％]/.test(heading)) return undefined;
  // Without its points, the D of "D.C." is not taken for an article.
  const words = headingWords(heading.replace(/\b(\w)\.(?=\w\b)/g, "$1"));
  const plain = words.join("");
  const [, stem = "", unit] = /^(.*?)([km]?wh?)$/.exec(plain) ?? [];
  const readings = [plain, ...(unit ? [stem, stem.replace(/in$/, "")] : [])];
  for (const reading of readings) {
    const known = HEADINGS.find(({ pattern }) => pattern.test(reading));
    if (!known) continue;
    const isBare = words.length === 1 && !TEMPLATE_WORD.test(plain);
    const isVague = BARE_CAPACITY.test(plain) || BARE_POWER.test(reading);
    const clarity = isVague ? "vague" : isBare ? "bare" : "specific";
    return { field: known.field, unit: reading === plain ? undefined : unit, clarity };
  }
  return undefined;
}
