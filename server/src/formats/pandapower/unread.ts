// What a net holds beyond what the feeder was made from.
import { shown } from '../import/log.js';
import { COLUMNS, OPTIONS, SIMBENCH_LABELS, TABLES } from './coverage.js';
import { modernOf } from './old-columns.js';
import type { Reading } from './reading.js';

/** A table with one of these holds elements of the network. */
const CONNECTIONS = ['bus', 'from_bus', 'hv_bus', 'bus_dc', 'from_bus_dc'];
const OPTION_WARNINGS: Record<string, string> = {
  distributed_slack: 'Each source holds its own voltage and angle.',
  tdpf: "The lines' resistances do not follow their load and the weather.",
};

export function listTheRest(reading: Reading): void {
  listTables(reading);
  listColumns(reading);
  listOptions(reading);
}

function listTables({ net, log }: Reading): void {
  for (const table of net.unread()) {
    const treatment = TABLES.get(table);
    if (table === 'controller') continue;
    for (const row of net.rows(table)) {
      const seemsElement = row.hasColumn('in_service') && CONNECTIONS.some((column) => row.hasColumn(column));
      const isElement = treatment ? treatment === 'refused' : seemsElement;
      if (!isElement) log.leaveOut(`row[s] of the table ${shown(table)}`, { place: row.place });
      else if (row.inService)
        log.refuse(`element[s] of the table ${shown(table)}`, row, 'A feeder has nothing like them.');
      else log.leaveOut('element[s] out of service', row);
    }
  }
}

/** Users add columns of their own, which pandapower ignores. A later version may have added one that it does not. */
function listColumns({ net, log }: Reading): void {
  const [major, minor] = net.version;
  const note = major > 3 || (major === 3 && minor > 5) ? log.warn : log.leaveOut;
  for (const [table, known] of Object.entries(COLUMNS)) {
    const rows = net.rows(table);
    for (const column of rows.at(0)?.columnNames ?? []) {
      const isKnown = known.has(column) || known.has(modernOf(table, column)[0]) || SIMBENCH_LABELS.has(column);
      if (isKnown || rows.every((row) => !row.value(column))) continue;
      const subject = { name: `${table}.${column}`, place: rows[0].place };
      note.call(log, 'column[s] that pandapower 3.5 does not define', subject, 'They are not read.');
    }
  }
}

function listOptions({ net, log }: Reading): void {
  for (const name of net.optionNames) {
    const why = OPTIONS.has(name) ? OPTION_WARNINGS[name] : 'It is not known.';
    if (why && net.option(name)) log.warn('option[s] of the power flow left out', { name }, why);
  }
}
