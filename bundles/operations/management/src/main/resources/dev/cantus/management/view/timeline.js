
/** Draws frames in a lane for each class, over the cycles and their hard windows. Times are in microseconds. */
class Timeline {
  static LANES = ["trigger", "control", "periodic", "sporadic", "soft", "bulk", "device"];
  static LEFT = 72;
  static TOP = 24;
  static LANE = 26;
  static KEPT = 20000;

  frames = [];
  cycles = [];
  paused = false;
  span = null;
  end = 0;

  constructor() {
    this.card = byId("timeline");
    this.canvas = this.card.querySelector("canvas");
    byId("pause").onclick = () => this.pause(!this.paused);
    byId("zoom-in").onclick = () => this.zoom(0.5);
    byId("zoom-out").onclick = () => this.zoom(2);
    this.canvas.onwheel = (wheel) => {
      if (wheel.ctrlKey || this.paused) {
        wheel.preventDefault();
        this.zoom(wheel.deltaY > 0 ? 1.25 : 0.8, wheel.offsetX);
      }
    };
    this.canvas.onpointerdown = (pointer) => {
      this.dragX = pointer.offsetX;
      this.hover(pointer);
    };
    this.canvas.onpointermove = (pointer) => {
      if (pointer.buttons && this.dragX !== undefined && this.span) {
        this.move(((this.dragX - pointer.offsetX) * this.span) / this.width());
        this.dragX = pointer.offsetX;
      }
      this.hover(pointer);
    };
    this.canvas.onpointerleave = (pointer) => pointer.pointerType === "mouse" && this.hover(null);
    this.canvas.onkeydown = ({ key }) => {
      if (key === "ArrowLeft" || key === "ArrowRight") this.move((key === "ArrowLeft" ? -0.25 : 0.25) * this.span);
    };
    new ResizeObserver(() => this.draw()).observe(this.card);
  }

  clear() {
    Object.assign(this, { frames: [], cycles: [], span: null });
    this.pause(false);
  }

  /** Takes the news from the API. A live view ends with a whole cycle, so that the picture stands still as it updates. */
  add({ frames, cycles }) {
    if (this.paused) return;
    const lastStart = this.cycles.at(-1)?.start_us ?? -Infinity;
    this.frames = this.frames.concat(frames).slice(-Timeline.KEPT);
    this.cycles = this.cycles.concat(cycles.filter((cycle) => cycle.start_us > lastStart)).slice(-Timeline.KEPT);
    const now = this.frames.at(-1)?.end_us ?? 0;
    const cycle = this.cycles.at(-1);
    const length = cycle ? cycle.end_us - cycle.start_us : 10000;
    if (this.frames.length) this.span ??= length * Math.max(1, Math.min(5, Math.floor(60000 / length)));
    this.end = cycle && now < cycle.end_us + length ? cycle.start_us : now;
    this.draw();
  }

  pause(paused) {
    this.paused = paused;
    byId("pause").textContent = paused ? "Resume" : "Pause";
    byId("pause").setAttribute("aria-pressed", paused);
    this.draw();
  }

  zoom(factor, x = Timeline.LEFT + this.width() / 2) {
    if (!this.span) return;
    const span = Math.max(200, Math.min(5e6, this.span * factor));
    if (this.paused) this.end += (span - this.span) * (1 - (x - Timeline.LEFT) / this.width());
    this.span = span;
    this.draw();
  }

  move(us) {
    if (!this.frames.length || us === 0) return;
    this.end = Math.max(this.frames[0].end_us, Math.min(this.frames.at(-1).start_us + this.span, this.end + us));
    this.pause(true);
  }

  width() {
    return this.canvas.clientWidth - Timeline.LEFT;
  }

  x(us) {
    return Timeline.LEFT + ((us - this.end + this.span) / this.span) * this.width();
  }

  visible(items) {
    return items.filter((item) => item.end_us > this.end - this.span && item.start_us < this.end);
  }

  draw() {
    const { LEFT, TOP, LANE } = Timeline;
    const style = getComputedStyle(this.card);
    const colour = (name) => style.getPropertyValue(`--${name}`);
    this.lanes = Timeline.LANES.filter((kind) => kind !== "device" || this.frames.some((frame) => frame.kind === kind));
    const height = TOP + this.lanes.length * LANE;
    this.canvas.style.height = `${height}px`;
    this.canvas.width = this.canvas.clientWidth * devicePixelRatio;
    this.canvas.height = height * devicePixelRatio;
    const pen = this.canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = "12px system-ui, sans-serif";
    pen.textBaseline = "middle";
    const box = (name, ...rectangle) => {
      pen.fillStyle = colour(name);
      pen.fillRect(...rectangle);
    };
    const label = (name, text, x, y, room = Infinity) => {
      pen.fillStyle = colour(name);
      if (pen.measureText(text).width < room) pen.fillText(text, x, y);
    };

    for (const cycle of this.span ? this.visible(this.cycles) : []) {
      const [from, hard, to] = [cycle.start_us, cycle.hard_us ?? cycle.end_us, cycle.end_us].map((us) => this.x(us));
      box("window", hard, 0, to - hard, height);
      if (to - from > 6) box("quiet", Math.round(from), 0, 1, height);
      const name = `${cycle.hard_us == null ? "round" : "cycle"} ${cycle.number}`;
      label("quiet", name, Math.max(from, LEFT) + 5, TOP / 2, hard - Math.max(from, LEFT) - 6);
      label("accent", "hard", hard + 4, TOP / 2, to - hard - 5);
    }
    this.lanes.forEach((_, lane) => box("line", LEFT, TOP + lane * LANE, this.width(), 1));
    for (const frame of this.span ? this.visible(this.frames) : []) {
      const [from, to] = [this.x(frame.start_us), this.x(frame.end_us)];
      const y = TOP + this.lanes.indexOf(frame.kind) * LANE;
      box(frame.kind, from, y + 5, Math.max(1, to - from - 1), LANE - 9);
      label("card", frame.subject ?? "", from + 4, y + LANE / 2 + 1, to - from - 8);
    }
    box("card", 0, 0, LEFT, height);
    this.lanes.forEach((kind, lane) => label(kind, kind, 0, TOP + (lane + 0.5) * LANE));
    byId("timeline-note").textContent = this.span ? `${time(this.span)} up to ${(this.end / 1e6).toFixed(3)} s` : "No frames yet";
    this.hover(this.pointer);
  }

  /** Names the frame of the pointer's lane that is nearest, within a few pixels. */
  hover(pointer) {
    this.pointer = pointer && { offsetX: pointer.offsetX, offsetY: pointer.offsetY };
    const kind = pointer && this.span && this.lanes[Math.floor((pointer.offsetY - Timeline.TOP) / Timeline.LANE)];
    const away = (frame) => Math.max(0, this.x(frame.start_us) - pointer.offsetX, pointer.offsetX - this.x(frame.end_us));
    const near = kind ? this.visible(this.frames).filter((frame) => frame.kind === kind && away(frame) < 6) : [];
    const frame = near.sort((a, b) => away(a) - away(b))[0];
    const tip = byId("tip");
    tip.hidden = !frame;
    if (frame) {
      const from = frame.publisher ? ` from ${frame.publisher}` : "";
      tip.textContent = `${frame.subject ?? frame.kind}${from}\n${frame.id}#${frame.data}\n${time(frame.end_us - frame.start_us)} on the wire`;
      tip.style.left = `${Math.max(0, Math.min(pointer.offsetX + 28, this.card.clientWidth - tip.offsetWidth - 8))}px`;
      tip.style.top = `${this.canvas.offsetTop + pointer.offsetY + 16}px`;
    }
  }
}
