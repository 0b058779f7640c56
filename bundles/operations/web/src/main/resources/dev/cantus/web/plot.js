// The live plot. Each unit has an axis of its own.

class Plot {
  static SECONDS = 30;
  static MAX_LINES = 8;
  static COLOURS = ["--periodic", "--sporadic", "--soft", "--bulk", "--device", "--control", "--bad", "--ink"];

  lines = [];
  /** By subject: the number of the last sample, and the samples, whose times are seconds by this browser's clock. */
  histories = new Map();

  constructor(holder) {
    this.holder = holder;
    new ResizeObserver(() => this.chart?.setSize(this.size())).observe(holder);
  }

  has(subject, field) {
    return this.lines.some((line) => line.subject === subject && line.field.name === field.name);
  }

  toggle(subject, field) {
    this.lines = this.has(subject, field)
      ? this.lines.filter((line) => line.subject !== subject || line.field.name !== field.name)
      : [...this.lines, { subject, field }].slice(-Plot.MAX_LINES);
    this.rebuild();
  }

  clear() {
    this.lines = [];
    this.rebuild();
  }

  async refresh() {
    await Promise.all([...this.histories].map(async ([subject, history]) => {
      const { last, now_us, samples } = await ofBus("samples", { subject, after: history.last });
      const now = Date.now() / 1e3;
      // Each answer takes its own time, so the difference between the clocks is kept until one of them jumps.
      if (!(Math.abs(now - now_us / 1e6 - this.offset) < 2)) this.offset = now - now_us / 1e6;
      history.last = last;
      history.samples = [...history.samples, ...samples.map((sample) => ({ time: sample.time_us / 1e6 + this.offset, values: sample.values }))]
        .filter((sample) => sample.time > now - Plot.SECONDS - 1)
        .sort((a, b) => a.time - b.time);
    }));
    this.chart?.setData(this.data());
  }

  data() {
    return uPlot.join(this.lines.map(({ subject, field }) => {
      const samples = this.histories.get(subject).samples;
      return [samples.map((sample) => sample.time), samples.map((sample) => Plot.number(field, sample.values[field.name]))];
    }));
  }

  static number(field, value) {
    const number = field.labels.includes(value) ? field.labels.indexOf(value) : Number(value);
    return Number.isFinite(number) ? number : null;
  }

  size() {
    return { width: this.holder.clientWidth, height: 220 };
  }

  rebuild() {
    this.chart?.destroy();
    this.chart = null;
    this.histories = new Map(this.lines.map(({ subject }) => [subject, this.histories.get(subject) ?? { last: 0, samples: [] }]));
    byId("plot-card").hidden = this.lines.length === 0;
    if (this.lines.length === 0) return;
    const colour = (name) => getComputedStyle(document.body).getPropertyValue(name);
    const look = { stroke: colour("--quiet"), grid: { stroke: colour("--line"), width: 1 }, ticks: { show: false } };
    const scaleOf = (field) => field.unit || field.name;
    const scales = [...new Set(this.lines.map(({ field }) => scaleOf(field)))];
    const nameOf = (scale) => {
      const { name, unit } = this.lines.find(({ field }) => scaleOf(field) === scale).field;
      return unit ? `${name} in ${unit}` : name;
    };
    const clock = (seconds) => (seconds == null ? "–" : new Date(seconds * 1e3).toLocaleTimeString("en-GB"));
    this.chart = new uPlot({
      ...this.size(),
      cursor: { drag: { x: false } },
      scales: { x: { range: () => [Date.now() / 1e3 - Plot.SECONDS, Date.now() / 1e3] } },
      axes: [
        { ...look, size: 30, space: 90, values: (_, times) => times.map(clock) },
        ...scales.map((scale, i) => ({ ...look, scale: `y ${scale}`, label: nameOf(scale), side: i ? 1 : 3, grid: { ...look.grid, show: i === 0 } })),
      ],
      series: [{ label: "time", value: (_, seconds) => clock(seconds) }, ...this.lines.map(({ subject, field }, i) => ({
        label: subject,
        value: (chart, value, series) => {
          const shown = value ?? chart.data[series].findLast((earlier) => earlier != null);
          return describeValue(field, field.labels[shown] ?? shown);
        },
        scale: `y ${scaleOf(field)}`,
        stroke: colour(Plot.COLOURS[i]),
        width: 2,
        spanGaps: true,
        paths: uPlot.paths.stepped({ align: 1 }),
      }))],
    }, this.data(), this.holder);
  }
}
