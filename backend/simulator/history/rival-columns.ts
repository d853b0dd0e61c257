import type { Row } from "../../platform/csv/split-rows.ts";
import { quote } from "../../platform/csv/table-error.ts";
import type { Leg } from "../replay/legs.ts";
import { type Column, cellOf, isBlank } from "./cell.ts";
import { isCreationName, nameRank, type Role, zoneInName } from "./column-names.ts";
import { type ColumnOptions, columnsOf, flag, roleWords, type TimeColumns } from "./find-columns.ts";
import { ENERGY_UNITS, namedEnergyUnit, parseEnergy, ROUNDING_WH, riseWhDown } from "./parse-energy.ts";
import { parseTime, type WrittenTime } from "./parse-time.ts";
import type { Reading } from "./reading.ts";
import { statedDurationReader } from "./stated-duration.ts";

/** One of two columns may be rounded to the minute. */
const TOLERANCE_MS = 60_000;
/** Zones differ by whole quarters of an hour. */
const ZONE_STEP_MS = 900_000;

type Differs = (row: Row, session: Leg) => boolean;

/** Notes each column that could have served instead of a chosen one, and would have given another result. */
export function noteRivalColumns(sessions: Leg[], reading: Reading, options: ColumnOptions): void {
  const { table, columns, notes } = reading;
  const { start, end, duration, energy, meter } = columns;
  const sessionsByLine = new Map(sessions.map((session) => [session.line, session]));
  const used = [start.time, start.date, end?.time, end?.date, duration, energy, meter?.opening, meter?.closing];

  function check(role: Role, chosen: Column[], comparer: (rival: Column) => Differs): void {
    if (options[`${role}Column`] !== undefined) return;
    for (const rival of columnsOf(table)) {
      if (used.some((column) => column?.index === rival.index)) continue;
      // A record is created before its session starts, so that time always differs.
      if (nameRank(rival.name, role) === undefined || isCreationName(rival.name)) continue;
      const differs = comparer(rival);
      const first = table.rows.find((row) => {
        const session = sessionsByLine.get(row.line);
        return session && row.cells[rival.index] && !isBlank(cellOf(row, rival).text) && differs(row, session);
      });
      if (!first) continue;
      const source = chosen.map(({ name }) => quote(name)).join(" and ");
      notes.addForFile(
        `The ${roleWords(role)} was read from ${source}, not from ${quote(rival.name)}, which differs, first on line ${first.line}. ${flag(role)} chooses.`,
      );
    }
  }

  check("start", [start.time], (rival) => timeComparer(start, rival));
  if (end) check("end", [end.time], (rival) => timeComparer(end, rival));
  else check("duration", [duration], (rival) => durationComparer(rival, reading));

  if (energy) check("energy", [energy], (rival) => energyComparer(rival, reading));
  else if (options.meterStartColumn === undefined && options.meterStopColumn === undefined) {
    check("energy", [meter.opening, meter.closing], (rival) => energyComparer(rival, reading));
    check("meterStart", [meter.opening], (rival) => textComparer(meter.opening, rival));
    check("meterStop", [meter.closing], (rival) => textComparer(meter.closing, rival));
  }
}

function textComparer(chosen: Column, rival: Column): Differs {
  return (row) => cellOf(row, chosen).text !== cellOf(row, rival).text;
}

function durationComparer(rival: Column, reading: Reading): Differs {
  const stated = statedDurationReader(reading, rival);
  return (row, { durationSeconds }) => stated(row)?.(durationSeconds) === false;
}

/** The rival's unit and decimal mark may be unknown, so any reading of its cell may agree. */
function energyComparer(rival: Column, { unitCells }: Reading): Differs {
  const columnUnit = namedEnergyUnit(rival, unitCells);
  return (row, { energyWh }) => {
    const written = parseEnergy(cellOf(row, rival), columnUnit);
    if (!written) return false;
    const readingsWh = (written.unit ? [written.unit] : ENERGY_UNITS).flatMap((unit) =>
      Object.values(written.values).flatMap((value) =>
        value === undefined ? [] : riseWhDown([0n, unit], [value, unit]),
      ),
    );
    return readingsWh.every((wh) => Math.abs(wh - energyWh) > ROUNDING_WH);
  };
}

function timeComparer({ time, date }: TimeColumns, rival: Column): Differs {
  const areHeadingsInOneZone = JSON.stringify(zoneInName(time.name)) === JSON.stringify(zoneInName(rival.name));
  return (row) => {
    const [one, other] = [time, rival].map((column) => parseTime(cellOf(row, column).text));
    if (one?.clockMs === undefined || other?.clockMs === undefined) return false;
    const gapMs = Math.abs(one.clockMs - other.clockMs);
    // The same moment, once in UTC and once in local time, is no disagreement.
    if (!areHeadingsInOneZone || one.zone !== other.zone) {
      return (gapMs + TOLERANCE_MS) % ZONE_STEP_MS > 2 * TOLERANCE_MS;
    }
    const [day, otherDay] = [dayOf(date ? parseTime(cellOf(row, date).text) : one), dayOf(other)];
    return gapMs > TOLERANCE_MS || (day !== undefined && otherDay !== undefined && day !== otherDay);
  };
}

/** Alike for one day in any order, with or without its century. */
function dayOf(time: WrittenTime | undefined): string | undefined {
  return time?.date?.numbers
    .map((number) => number % 100)
    .sort()
    .join();
}
