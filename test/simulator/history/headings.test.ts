import assert from "node:assert/strict";
import { test } from "node:test";
import { nameRank, ROLES } from "../../../backend/simulator/history/column-names.ts";
import { read } from "./files.ts";

const SESSION = { line: 2, startMs: Date.UTC(2024, 2, 15, 14, 30), durationSeconds: 5400, energyWh: 12_500 };
const CELLS = ["2024-03-15 14:30", "2024-03-15 16:00", "12,5", "90", "100", "112,5"];

for (const language of [
  "Start of the session;End of the session;The energy (kWh);Duration (min);Opening reading;Closing reading",
  "Beginn des Ladevorgangs;Ende des Ladevorgangs;Geladene Energie (kWh);Dauer in Minuten;Zählerstand Anfang;Zählerstand Ende",
  "Date d'arrivée;Date de départ;L'énergie consommée (kWh);Durée (min);Index de début;Index de fin",
  "Fecha de inicio;Fecha de finalización;Energía suministrada (kWh);Duración (minutos);Lectura inicial;Lectura final",
  "Data e ora di inizio;Data e ora di fine;Energia erogata (kWh);Durata della sessione (minuti);Lettura iniziale;Lettura finale",
  "Begin van de sessie;Einde van de sessie;Geleverde energie (kWh);Duur (minuten);Meterstand begin;Meterstand eind",
  "Início da sessão;Fim da sessão;Energia fornecida (kWh);Duração (min);Leitura inicial;Leitura final",
  "Starttid;Sluttid;Förbrukning (kWh);Varaktighet (minuter);Mätarställning start;Mätarställning slut",
  "Starttidspunkt;Sluttidspunkt;Forbrug (kWh);Varighed (minutter);Målerstand start;Målerstand slut",
  "Startet;Avsluttet;Energi (kWh);Ladetid (min);Målerverdi start;Målerverdi slutt",
  "Aloitusaika;Päättymisaika;Ladattu energia (kWh);Kesto (min);Mittarilukema alku;Mittarilukema loppu",
  "Data rozpoczęcia;Data zakończenia;Zużycie energii (kWh);Czas trwania (min);Stan licznika początkowy;Stan licznika końcowy",
]) {
  test(`knows ${language}`, async () => {
    const plain = language.normalize("NFD").replace(/\p{M}/gu, "");
    for (const spelling of [language, plain, language.toUpperCase(), plain.replaceAll(" ", "_")]) {
      const names = spelling.split(";");
      for (const columns of [
        [0, 1, 2],
        [0, 3, 4, 5],
        [0, 1, 2, 3, 4, 5],
      ]) {
        const history = await read([names, CELLS].map((cells) => columns.map((at) => cells[at]).join(";")));
        assert.deepEqual(history.sessions, [SESSION], spelling);
        assert.doesNotMatch(history.notes.join(), /Line/);
      }
    }
  });
}

test("does not take other columns for a session's", () => {
  for (const name of [
    "Charges",
    "Start (%)",
    "SoC start",
    "Energy (€)",
    "Preis/kWh",
    "Off-peak (kWh)",
    "Idle (s)",
    "Start_Time_Zone",
    "Stop reason",
  ]) {
    assert.deepEqual(
      ROLES.filter((role) => nameRank(name, role) !== undefined),
      [],
      name,
    );
  }
});

test("prefers a start in two columns to the time at which the row was created", async () => {
  const lines = ["Created;Start date;Start time;End;kWh", "2024-03-15 09:00;2024-03-15;14:30;2024-03-15 16:00;12.5"];
  assert.deepEqual((await read(lines)).sessions, [SESSION]);
});
