import assert from "node:assert/strict";
import { test } from "node:test";
import { headingWords } from "../../backend/platform/csv/heading-words.ts";
import { readHeading } from "../../backend/vehicles/fleet/headings.ts";
import { readFleet } from "../../backend/vehicles/fleet/read-fleet.ts";
import { readVehicle } from "../../backend/vehicles/fleet/read-row.ts";
import { rowsXml, workbook } from "../../scripts/bench-files/workbook.ts";

const read = (text) => readFleet(Buffer.from(text));
const FLEET = "Name,Model,Plate,Battery (kWh)\nVan one,Electric van,AB 123,68\n";

for (const last of [
  "Spare van,,,",
  "Spare van",
  "\nSpare van,,,",
  "Export van,,,",
  "Coche de reparto de Madrid,,,",
  "Total Energies van,,AB 2,",
  "Suma,,AB 2,",
  "Total Energies van,,,",
  ",,CAR 456,",
  "Exporter 2,,,",
]) {
  test(`${JSON.stringify(last)} in the last row is a vehicle`, () => assert.equal(read(FLEET + last).rows.length, 2));
}

for (const last of [
  "Exported by the portal,,,",
  "Stand: 1. Mai",
  "Stand 15.03.2024",
  "Stand 15.03.2024,,,",
  "Total,,2 vehicles,",
  "1 vehicle",
  "Total,,,68",
  "Razem,,,68",
  "-----",
]) {
  test(`${JSON.stringify(last)} below the table is left out with a note`, () => {
    const { rows, notes } = read(`${FLEET}Spare van,,,\n${last}`);
    assert.equal(rows.length, 2);
    assert.match(notes.join(), /Line 4: left out/);
  });
}

for (const [summary, lines] of [
  ["Total,135.4", "Line 4"],
  ["Total,135.4\nAverage,67.7", "Lines 4, 5"],
  ["Depot North Total,135.4\nGesamtergebnis,135.4", "Lines 4, 5"],
  ["2,135.4", "Line 4"],
]) {
  test(`${JSON.stringify(summary)} sums the vehicles, though it has no gap`, () => {
    const { rows, notes } = read(`Name,Battery (kWh)\nVan 1,77.4\nVan 2,58\n${summary}`);
    assert.deepEqual([rows.length, notes], [2, [`${lines}: left out as a row of totals.`]]);
  });
}

test("a last vehicle is kept if it only counts, or only sums, those above", () => {
  for (const last of ["2,60", "Truck,120", "Van Total,70"])
    assert.equal(read(`Name,Battery (kWh)\nVan 1,60\nVan 2,60\n${last}`).rows.length, 3);
});

test("vehicles that are named by number, or like a total, are kept", () => {
  assert.equal(read("Name,Plate,Max AC power (kW)\n1,,11\n3,,11\n2,,22").rows.length, 3);
  assert.equal(read(`${FLEET}Van Total,,,70\nAverage Joe,,,50`).rows.length, 3);
});

test("a name alone between full rows is noted, as it may be a group's heading", () => {
  assert.match(read(`${FLEET}Depot South,,,\nVan two,,AB 2,68`).notes.join(), /Line 3: only one cell is filled/);
});

test("a formula's error is a fault, not a plate", () => {
  const { columns, rows } = read("Name,Plate\nVan,#DIV/0!");
  assert.throws(() => readVehicle(columns, rows[0].cells), /"#DIV\/0!" under "Plate" is a formula's error/);
});

test("totals and remarks do not count towards the 500 vehicles", () => {
  assert.equal(read(`${FLEET}${"Van,E,A,1\n".repeat(499)}Total,,,9\nExported today`).rows.length, 500);
});

test("the 501st vehicle is refused before the rest is read", () => {
  const header = `Name${",Other".repeat(249)}\n`;
  for (const row of ["Van\n", "Total\n"])
    assert.throws(() => read(`${header}${row.repeat(1000)}"an open quote`), /Line 502: .* more than 500 vehicles/);
});

const FIELDS = [
  "name",
  "make",
  "model",
  "plate",
  "batteryWh",
  "maxAcPowerW",
  "maxDcPowerW",
  "minPowerW",
  "macAddresses",
  "notes",
];
const HEADINGS = {
  en: "Name of the vehicle;Make;Make and model;Reg. no.;Battery size in kWh;Max A.C. power;D.C.;Min power;Port 1 MAC;Notes",
  de: "Fahrzeugname;Hersteller;Modell;Kfz-Kennzeichen;Batteriekapazität (kWh);Max. AC-Ladeleistung;DC-Leistung in kW;Mindestleistung;MAC-Adresse;Bemerkungen",
  fr: "Nom du véhicule;Marque;Modèle;N° d'immatriculation;Capacité de la batterie (kWh);Puissance max. CA;Puissance de charge DC en kW;Puissance minimale;Adresses MAC;Remarques",
  es: "Nombre;Marca;Modelo;Matrícula;Capacidad de la batería;Potencia máxima CA;Potencia máx. CC (kW);Potencia mínima;Dirección MAC;Observaciones",
  it: "Nome del veicolo;Marca;Modello;Targa;Capacità della batteria;Potenza massima AC;Potenza di ricarica DC;Potenza minima;Indirizzo MAC;Note",
  nl: "Naam van het voertuig;Merk;Model;Kenteken;Accucapaciteit;Max. AC-laadvermogen;DC-vermogen;Minimaal vermogen;MAC-adres;Opmerkingen",
  pt: "Nome do veículo;Marca;Modelo;Matrícula;Capacidade da bateria;Potência máxima AC;Potência CC;Potência mínima;Endereço MAC;Observações",
  sv: "Namn;Märke;Modell;Registreringsnummer;Batterikapacitet;Max laddeffekt AC;DC-effekt;Minsta effekt;MAC-adress;Anteckningar",
  da: "Køretøj;Mærke;Model;Nummerplade;Batteristørrelse;Maks. AC-effekt;Ladeeffekt DC;Min. effekt;MAC-adresse;Bemærkninger",
  no: "Navn på kjøretøy;Merke;Modell;Reg.nr.;Batterikapasitet;Maks AC-effekt;DC ladeeffekt;Minste effekt;MAC-adresser;Merknader",
  fi: "Ajoneuvon nimi;Merkki;Malli;Rekisterinumero;Akun kapasiteetti;AC-latausteho;Suurin DC-teho;Vähimmäisteho;MAC-osoite;Lisätiedot",
  pl: "Nazwa pojazdu;Marka;Model;Numer rejestracyjny;Pojemność baterii [kWh];Maks. moc AC;Moc ładowania DC;Moc minimalna;Adres MAC;Uwagi",
};
for (const [language, line] of Object.entries(HEADINGS)) {
  test(`knows the headings in ${language}, with or without accents`, () => {
    for (const text of [line, line.normalize("NFD").replace(/\p{M}/gu, "").toUpperCase()])
      assert.deepEqual(
        text.split(";").map((heading) => readHeading(heading)?.field),
        FIELDS,
      );
  });
}

test("leaves other headings alone", () => {
  for (const heading of ["Driver name", "Power", "CC", "Date d'immatriculation", "Model year", "Van", "Car 1"])
    assert.equal(readHeading(heading), undefined, heading);
});

test("splits a heading into plain words", () => {
  assert.deepEqual(headingWords("Größe der ładowarka/totalEnergykWh"), [
    "grosse",
    "ladowarka",
    "total",
    "energy",
    "kwh",
  ]);
});

test("keeps a heading's unit, though w is a Polish word too", () => {
  const headings = ["Min power (W)", "Moc AC w kW", "Moc AC w W", "Max Ac Power (K W)", "Battery (K Wh)"];
  assert.deepEqual(
    headings.map((heading) => readHeading(heading)?.unit),
    ["w", "kw", "w", "kw", "kwh"],
  );
});

test("takes units from a row below the headings", () => {
  const { rows, columns, notes } = read("Name,Battery,AC\n,[Wh],-\nVan,６８０００,11");
  const { batteryWh, maxAcPowerW } = readVehicle(columns, rows[0].cells);
  assert.deepEqual(
    [rows.length, batteryWh, maxAcPowerW, notes],
    [1, 68_000, 11_000, ["Line 2: read as a row of units."]],
  );
});

const firstVehicle = ({ columns, rows }) => readVehicle(columns, rows[0].cells);

for (const [below, names] of [
  ["Export van,\nSpare van,", ["Export van", "Spare van"]],
  ["Export van\nSpare van", ["Export van", "Spare van"]],
  ["Note: on order,\nSpare van,", ["Spare van"]],
  ["\nAcme Ltd", []],
  ["\nAcme Ltd,", []],
  ["\nFleet Services\nLondon", []],
  ["Exported by the portal\nAcme", []],
]) {
  test(`${JSON.stringify(below)} below a vehicle adds ${names.length} more`, () => {
    const { rows } = read(`Name,Plate\nVan 1,AB 1\n${below}`);
    assert.deepEqual(
      rows.map(({ cells }) => cells[0]),
      ["Van 1", ...names],
    );
  });
}

for (const [header, row, field, value, note] of [
  ["Name,Akku %", "Van,80", "batteryWh", null, /no known column: "Akku %"/],
  ["Name,Battery (%),Battery (kWh)", "Van,80,68", "batteryWh", 68_000, /no known column: "Battery \(%\)"/],
  ["Name,Capacité", "Bus,52", "batteryWh", 52_000, /"Capacité" was read as the battery's size/],
  ["Name,Capacity (kWh),Max charge power", "Bus,52,50", "batteryWh", 52_000, /^$/],
  ["Name,Max. Leistung (kW)", "Van,150", "maxDcPowerW", 150_000, /If it gives the motor's power/],
  ["Name,Max. Leistung (kW),DC", "Van,150,50", "maxDcPowerW", 50_000, /"Max. Leistung \(kW\)" was left out/],
  ["Name,Kapazität,Battery (kWh)", "Van,3,68", "batteryWh", 68_000, /^The column "Kapazität" was left out[^.]*\.$/],
  ["Name,Plate,Fahrzeug", "Van,AB 1,Kangoo", "name", "Van", /"Fahrzeug" was left out/],
  ["Nom,Plate,Name", "Dupont,AB 1,Van", "name", "Van", /"Nom" was left out/],
  [`Name,${"l(".repeat(32_700)}`, "Van,1", "name", "Van", /no known column/],
]) {
  test(`reads ${field} below ${header.slice(0, 40)}`, () => {
    const fleet = read(`${header}\n${row}`);
    assert.equal(firstVehicle(fleet)[field], value);
    assert.match(fleet.notes.join(" "), note);
  });
}

test("refuses two specific headings with one meaning", () =>
  assert.throws(() => read("Name,Battery (kWh),Battery size\nVan,1,2"), /mean the same/));

test("reads the sheet with the most known headings, and names the others in a refusal too", () => {
  const Drivers = rowsXml([
    ["Name", "Notes"],
    ["Ann", "Days"],
    ["Bo", "Nights"],
  ]);
  const Vehicles = rowsXml([
    ["Name", "Plate", "Model"],
    ["Van", "AB 1", "Kangoo"],
  ]);
  assert.equal(firstVehicle(readFleet(workbook({ sheets: { Drivers, Vehicles } }))).name, "Van");
  const Models = rowsXml([
    ["Make", "Model", "Battery"],
    ["Renault", "Kangoo", 45],
  ]);
  assert.throws(() => readFleet(workbook({ sheets: { Drivers, Models } })), /no column "Name".*not "Drivers"/);
});

test("a real number in one column does not settle text in another", () => {
  const withBattery = (size) =>
    readFleet(
      workbook({
        sheets: {
          A: rowsXml([
            ["Name", "Battery", "AC"],
            ["Van", size, 7.4],
          ]),
        },
      }),
    );
  assert.equal(firstVehicle(withBattery(1.234)).batteryWh, 1234);
  assert.throws(() => firstVehicle(withBattery("1.234")), /two ways/);
});
