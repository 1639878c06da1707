// The figures of a series over a range of time, and their table.

/** @type {Statistic[]} */
const STATISTICS = ['sum', 'avg', 'min', 'max'];
const STATISTIC_NAMES = {sum: 'Sum', avg: 'Mean', min: 'Least', max: 'Greatest'};
const MAX_TABLE_ROWS = 200;

/**
 * @param {Cell[]} cells
 * @returns {Record<Statistic | 'count', number>}
 */
function combine(cells) {
  const parts = cells.map((cell) => (Array.isArray(cell) ? cell.map(Number) : [1, cell, cell, cell]));
  const count = d3.sum(parts, (part) => part[0]);
  const exact = d3.fsum(parts, (part) => part[1]);
  // A compensated sum turns an overflow into NaN.
  const sum = Number.isFinite(exact) ? exact : parts.reduce((total, part) => total + part[1], 0);
  const min = d3.min(parts, (part) => part[2]) ?? NaN;
  const max = d3.max(parts, (part) => part[3]) ?? NaN;
  return {count, sum, avg: sum / count, min, max};
}

/**
 * Returns the statistic that is a series' total by its field's methods, if one is.
 *
 * @param {Series} series
 * @param {Field} field
 */
function totalStatistic(series, field) {
  // Pooled rows cannot stand for two different methods, nor for a mean of means.
  const defined = !series.pooled || (field.time === field.component && field.time !== 'avg');
  return defined ? STATISTICS.find((statistic) => statistic === field.time) : undefined;
}

/**
 * @param {number} value
 * @param {string} className
 */
function numberCell(value, className) {
  const cell = element('td', className, Number.isNaN(value) ? '–' : spellNumber(value));
  cell.title = Number.isNaN(value) ? '' : String(value);
  return cell;
}

/**
 * @param {{label: Node | string, series: Series}[]} lines a node, and then its children
 * @param {Field} field
 * @param {SlotRange | null} range null for all rows, those without a time too
 */
function fillTotals(lines, field, range) {
  const showsResult = lines.some(({series}) => series.aggregated !== null);
  const headings = [field.name + (field.unit && ` (${field.unit})`), 'Values',
    ...Object.values(STATISTIC_NAMES), ...(showsResult ? ['Whole run'] : [])];
  const rows = lines.slice(0, MAX_TABLE_ROWS).map(({label, series}, index) => {
    const figures = combine(series.cells.filter((_, at) =>
      !range || (series.slots[at] >= range.first && series.slots[at] <= range.last)));
    const total = totalStatistic(series, field);
    return element('tr', index > 0 ? 'child' : '',
      element('td', '', label),
      numberCell(figures.count, ''),
      ...STATISTICS.map((name) =>
        numberCell(figures.count > 0 ? figures[name] : NaN, name === total ? 'total' : '')),
      ...(showsResult ? [numberCell(Number(series.aggregated ?? NaN), '')] : []));
  });
  const head = element('tr', '', ...headings.map((heading) => element('th', '', heading)));
  byId('totals').replaceChildren(element('thead', '', head), element('tbody', '', ...rows));
}
