// The panel of one field over time, for one node of the tree and its children.

const PLOT_HEIGHT = 230;
const CHILD_COLOURS = ['#e8890c', '#7950f2', '#d6336c', '#37a24a', '#3b82f6', '#9c7a5b'];

/** @param {string} name of a colour in the style sheet */
function themeColour(name) {
  return getComputedStyle(document.body).getPropertyValue(`--${name}`);
}

class PlotPanel {
  /**
   * @param {TreeSeries} tree
   * @param {string[]} metrics the fields that the manifest totals
   */
  constructor(tree, metrics) {
    this.tree = tree;
    /** @type {uPlot | undefined} */
    this.chart = undefined;
    /** @type {string[]} */
    this.paths = [];
    for (const {name, parent} of tree.nodes) {
      this.paths.push(parent ? `${this.paths[parent]}/${name}` : name);
    }
    if (tree.fields.length === 0) {
      ['field', 'node', 'statistic', 'range'].forEach((id) => (byId(id).hidden = true));
      byId('plot-notes').textContent = 'There are no rows with numbers to plot.';
      return;
    }
    const names = tree.fields.map((field) => field.name);
    const first = metrics.map((metric) => names.indexOf(metric)).find((index) => index >= 0);
    fillSelect('field', names, first ?? names.length - 1);
    fillSelect('node', this.paths, 0);
    byId('range').hidden = tree.slots.first.length === 0;

    byId('field').addEventListener('change', () => this.choose());
    byId('node').addEventListener('change', () => this.choose());
    ['statistic', 'from', 'to'].forEach((id) => byId(id).addEventListener('change', () => this.draw()));
    byId('whole-range').addEventListener('click', () => this.setRange(-Infinity, Infinity));
    addEventListener('resize', () => this.chart?.setSize(this.size()));
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => this.draw());
    this.fillRange(-Infinity, Infinity);
    this.choose();
  }

  field() {
    return this.tree.fields[Number(control('field').value)];
  }

  /** Returns the series of the chosen node, and those of its children. */
  lines() {
    const chosen = Number(control('node').value);
    const field = Number(control('field').value);
    return this.tree.nodes.flatMap((node, index) => {
      const shown = index === chosen || node.parent === chosen;
      const series = shown && node.series.find((each) => each.field === field);
      return series ? [{index, name: node.name, series}] : [];
    });
  }

  /** Picks the statistic that suits the field, and draws. */
  choose() {
    const {time, component} = this.field();
    const method = this.tree.slots.seconds > 0 ? time : component;
    const declared = STATISTICS.findIndex((statistic) => statistic === method);
    const labels = STATISTICS.map((statistic) => STATISTIC_NAMES[statistic]);
    fillSelect('statistic', labels, declared >= 0 ? declared : STATISTICS.indexOf('avg'));
    this.draw();
  }

  /**
   * @param {number} from
   * @param {number} to
   */
  setRange(from, to) {
    this.fillRange(from, to);
    this.draw();
  }

  /**
   * @param {number} from
   * @param {number} to
   */
  fillRange(from, to) {
    const {first, last} = this.tree.slots;
    if (first.length > 0) {
      control('from').valueAsNumber = Math.floor(Math.max(from, first[0]) / 1000) * 1000;
      control('to').valueAsNumber = Math.ceil(Math.min(to, last[last.length - 1]) / 1000) * 1000;
    }
  }

  /**
   * Returns the slots that the chosen times touch, or null if that is all of them.
   *
   * @returns {SlotRange | null}
   */
  range() {
    const {first, last} = this.tree.slots;
    const from = control('from').value ? control('from').valueAsNumber : -Infinity;
    const to = control('to').value ? control('to').valueAsNumber : Infinity;
    const range = {first: d3.bisectLeft(last, from), last: d3.bisectRight(first, to) - 1};
    if (from > to) {
      return {first: 0, last: -1};
    }
    return range.first === 0 && range.last === first.length - 1 ? null : range;
  }

  draw() {
    const lines = this.lines();
    const range = this.range();
    const open = (/** @type {number} */ index) => () => {
      control('node').value = String(index);
      this.choose();
    };
    fillTotals(
      lines.map(({index, name, series}, at) => ({label: at ? button(name, open(index)) : name, series})),
      this.field(),
      range);
    const plotted = lines.slice(0, 1 + CHILD_COLOURS.length);
    byId('statistic').hidden = !plotted.some(({series}) => series.cells.some(Array.isArray));
    byId('plot-notes').textContent = this.notes(lines.map(({series}) => series), range).join(' ');
    this.chart?.destroy();
    this.chart = undefined;
    const {first, last} = range ?? {first: 0, last: this.tree.slots.first.length - 1};
    const used = new Set(plotted.flatMap(({series}) => series.slots));
    const slots = d3.range(first, last + 1).filter((slot) => used.has(slot));
    if (slots.length > 0) {
      this.drawChart(plotted, slots);
    }
  }

  /**
   * @param {{name: string, series: Series}[]} lines
   * @param {number[]} slots
   */
  drawChart(lines, slots) {
    const statistic = STATISTICS[Number(control('statistic').value)];
    const values = lines.map(({series}) => {
      const cells = new Map(series.slots.map((slot, at) => [slot, series.cells[at]]));
      return slots.map((slot) => {
        const cell = cells.get(slot);
        const value = cell === undefined ? NaN : combine([cell])[statistic];
        return Number.isFinite(value) ? value : null;
      });
    });
    const times = slots.map((slot) => this.tree.slots.first[slot] / 1000);
    const axis = {
      stroke: themeColour('muted'),
      font: `11px ${getComputedStyle(document.body).fontFamily}`,
      grid: {stroke: themeColour('line'), width: 1},
      ticks: {show: false},
    };
    const widest = d3.max(values.flat(), (value) => Math.abs(value ?? 0)) ?? 0;
    const margin = times.length === 1 ? 3600 : 0;
    this.chart = new uPlot({
      ...this.size(),
      tzDate: (seconds) => uPlot.tzDate(new Date(seconds * 1000), 'Etc/UTC'),
      scales: {x: {range: [times[0] - margin, times[times.length - 1] + margin]}},
      axes: [
        {...axis, size: 40, space: 70, values: (_, ticks) => this.timeLabels(ticks)},
        {...axis, size: widest >= 1e9 ? 120 : widest >= 1e6 || widest < 0.01 ? 84 : 58,
          values: (_, ticks) => ticks.map(spellNumber)},
      ],
      series: [
        {label: ' ', value: (_, time) => (time === null ? '' : spellTime(Math.round(time * 1000)))},
        ...lines.map(({name}, at) => ({
          label: shorten(name, 24),
          stroke: at ? CHILD_COLOURS[at - 1] : themeColour('accent'),
          fill: at ? undefined : `${themeColour('accent')}1a`,
          width: at ? 1.25 : 2,
          spanGaps: true,
          points: {show: values[at].filter((value) => value !== null).length < 16},
          /** @type {(chart: uPlot, value: number | null) => string} */
          value: (_, value) => (value === null ? '' : spellNumber(value)),
        })),
      ],
      cursor: {drag: {setScale: false}},
      hooks: {setSelect: [(chart) => this.onDrag(chart)]},
    }, [times, ...values], byId('plot'));
    this.chart.over.addEventListener('dblclick', () => this.setRange(-Infinity, Infinity));
  }

  /** @param {number[]} ticks in seconds */
  timeLabels(ticks) {
    const parts = ticks.map((tick) => spellTime(Math.round(tick * 1000)).split(' '));
    const daily = parts.every(([, time]) => time === '00:00');
    return parts.map(([day, time], at) =>
      (daily ? day : time + (day === parts[at - 1]?.[0] ? '' : `\n${day}`)));
  }

  /** @param {uPlot} chart */
  onDrag(chart) {
    const {left, width} = chart.select;
    if (width > 2) {
      const [from, to] = [left, left + width].map((x) => chart.posToVal(x, 'x') * 1000);
      // The chart is still in its own handler, and cannot be replaced yet.
      setTimeout(() => this.setRange(from, to));
    }
  }

  /**
   * Says what the figures cover, and all that they leave out.
   *
   * @param {Series[]} shown
   * @param {SlotRange | null} range
   */
  notes(shown, range) {
    const {slots, nodes, omitted} = this.tree;
    const field = this.field();
    if (shown.length === 0) {
      return ['No row of this node has a number in this field.'];
    }
    const chosen = Number(control('node').value);
    const missing = nodes[chosen].children - nodes.filter((node) => node.parent === chosen).length;
    const unlisted = missing + Math.max(0, shown.length - MAX_TABLE_ROWS);
    const undated = shown[0].slots[0] < 0 ? combine([shown[0].cells[0]]).count : 0;
    const [from, to] = [slots.first[range?.first ?? 0], slots.last[range?.last ?? slots.last.length - 1]];
    const methods = `${field.time || 'none'} over time, ${field.component || 'none'} over components`;
    return [
      this.tree.of === 'inputs' && 'These are inputs; there are no outputs to plot.',
      from <= to && `Rows that start from ${spellTime(from)} to ${spellTime(to)} UTC.`,
      range && !(from <= to) && 'No row starts in this range.',
      slots.seconds > 0 && `Each point joins the rows of ${spellSeconds(slots.seconds)}, so a range widens to whole points.`,
      field.time || field.component
        ? `Methods: ${methods}.`
        : 'This field declares no aggregation method, so its sum may mean nothing.',
      shown.some((series) => totalStatistic(series, field)) && 'Totals are in bold.',
      undated > 0 && `${spellCount(undated, 'value')} with no readable timestamp: ${range ? 'outside every range' : 'in the table, but not plotted'}.`,
      field.skipped > 0 && `Left out, as no finite number: ${spellCount(field.skipped, 'value')} in the tree.`,
      shown.length > 1 + CHILD_COLOURS.length && `The first ${CHILD_COLOURS.length} children are plotted.`,
      unlisted > 0 && `The first line also counts ${spellCount(unlisted, 'unlisted node')}.`,
      omitted > 0 && `To keep the page small, ${spellCount(omitted, 'node')} cannot be chosen; all rows count in the nodes above.`,
    ].filter(Boolean);
  }

  size() {
    return {width: byId('plot').clientWidth, height: PLOT_HEIGHT};
  }
}
