// The network explorer. Segments are numbered in order of departure. Users' text is only ever set as text.
(() => {
  const data = JSON.parse(document.querySelector("script.explorer-data").textContent);
  const records = (columns) =>
    Object.values(columns)[0].map((_, at) =>
      Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, values[at]])),
    );
  const $ = (id) => document.getElementById(id);
  const FIRST_FEW = 8;

  const segments = records(data.segments);
  const numberOf = new Map(segments.map((segment, number) => [segment.segment, number]));
  const uncovered = new Map(data.uncovered);
  const links = { before: segments.map(() => []), after: segments.map(() => []) };
  data.edges.before.forEach((before, at) => {
    const after = data.edges.after[at];
    const kind = data.kinds[data.edges.kind[at]];
    links.after[before].push({ other: after, kind });
    links.before[after].push({ other: before, kind });
  });
  const days = new Map();
  for (const step of records(data.activities)) {
    if (!days.has(step.duty)) days.set(step.duty, []);
    days.get(step.duty).push(step);
    if (step.activity === "drive") segments[step.segment].duty ??= step.duty;
  }
  const driven = (duty) => (days.get(duty) ?? []).filter((step) => step.activity === "drive").map((step) => step.segment);

  const two = (number) => String(Math.floor(number)).padStart(2, "0");
  const sign = (seconds) => (seconds < 0 ? "-" : "");
  const clock = (seconds) => `${sign(seconds)}${two(Math.abs(seconds) / 3600)}:${two((Math.abs(seconds) / 60) % 60)}`;
  function duration(seconds) {
    const size = Math.abs(seconds);
    const parts = [[size / 3600, "h"], [(size / 60) % 60, "min"], [size < 600 ? size % 60 : 0, "s"]];
    const text = parts.filter(([count]) => count >= 1).map(([count, unit]) => Math.floor(count) + unit);
    return sign(seconds) + (text.join(" ") || "0min");
  }
  const period = (s) => `${clock(s.departure)}–${clock(s.arrival)}`;
  const route = (s) => (s.from || s.to ? `${s.from} → ${s.to}` : "");
  const train = (s) => s.train && `train ${s.train}`;
  const joined = (parts, by) => parts.filter(Boolean).join(by);

  function filled(node, attributes, children) {
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    node.append(...children);
    return node;
  }
  const html = (tag, attributes, ...children) => filled(document.createElement(tag), attributes, children);
  const svg = (tag, attributes, ...children) =>
    filled(document.createElementNS($("map").namespaceURI, tag), attributes, children);

  function drawMap() {
    const most = (value) => segments.reduce((best, segment) => Math.max(best, value(segment)), 0);
    const rows = most((s) => s.row) + 1;
    const [width, top, pitch] = [1000, 18, Math.max(7, Math.min(16, 340 / rows))];
    const left = data.lanes.some(([name]) => name) ? 76 : 16;
    const [start, end] = [Math.floor(segments[0].departure / 3600) * 3600, most((s) => s.arrival)];
    const x = (time) => left + ((time - start) / (end - start)) * (width - left - 16);
    const map = filled($("map"), { viewBox: `0 0 ${width} ${top + rows * pitch + 2}` }, []);
    for (let time = start; time <= end; time += 3600 * Math.ceil((end - start) / 3600 / 24)) {
      map.append(svg("line", { x1: x(time), x2: x(time), y1: top - 4, y2: top + rows * pitch }));
      map.append(svg("text", { x: x(time), y: 10, "text-anchor": "middle" }, clock(time)));
    }
    for (const [name, row] of data.lanes) {
      const place = { x: left - 6, y: top + (row + 0.8) * pitch - 1, "text-anchor": "end" };
      const label = name.length > 12 ? `…${name.slice(-11)}` : name;
      map.append(svg("text", { ...place, style: `font-size:${Math.min(10, pitch + 0.5)}px` }, label));
    }
    return segments.map((s) => {
      const size = { width: Math.max(x(s.arrival) - x(s.departure) - 0.8, 1.5), height: pitch - 2, rx: 1.5 };
      const title = svg("title", {}, joined([s.segment, period(s), route(s), train(s)], "\n"));
      const place = { x: x(s.departure), y: top + s.row * pitch, "data-segment": s.segment };
      return map.appendChild(svg("rect", { ...place, ...size }, title));
    });
  }

  // One side's connections, shortest first. The plan's own is there even if it is not legal.
  function neighbours(number, side) {
    const duty = driven(segments[number].duty);
    const planned = duty[duty.indexOf(number) + (side === "after" ? 1 : -1)];
    const found = [...links[side][number]];
    if (planned !== undefined && !found.some((link) => link.other === planned)) {
      found.push({ other: planned, kind: "illegal" });
    }
    const gap = (a, b) => segments[b].departure - segments[a].arrival;
    return found
      .map(({ other, kind }) => ({
        other,
        kind,
        planned: other === planned,
        gap: side === "after" ? gap(number, other) : gap(other, number),
      }))
      .sort((a, b) => a.gap - b.gap)
      .filter((link, rank) => rank < data.edges.most || link.planned);
  }

  function neighbourButton({ other, kind, planned, gap }) {
    const s = segments[other];
    return html(
      "button",
      { class: `neighbour ${kind}${planned ? " planned" : ""}`, "data-segment": s.segment },
      html("span", {}, html("b", {}, s.segment), ` ${period(s)}`),
      html("span", {}, `${kind === "illegal" ? "not in the network" : kind} ${duration(gap)}`),
      html("span", { class: "muted" }, joined([route(s), train(s)], " · ")),
      planned ? html("b", {}, "in the plan") : html("span", { class: "muted" }, s.duty ? `duty ${s.duty}` : "no duty"),
    );
  }

  function listSide(number, side, limit) {
    const all = neighbours(number, side);
    const shown = all.filter((link, rank) => rank < limit || link.planned);
    const total = data.degrees[side][number];
    $(side).replaceChildren(html("h3", {}, `${total.toLocaleString("en")} can come ${side}`), ...shown.map(neighbourButton));
    if (shown.length < all.length) {
      const more = html("button", { class: "link more" }, all.length < total ? `Show the ${all.length} shortest` : "Show all");
      more.addEventListener("click", () => {
        listSide(number, side, Infinity);
        drawFans();
      });
      $(side).append(more);
    }
    return all;
  }

  function drawFans() {
    for (const side of ["before", "after"]) {
      const frame = $(`fan-${side}`).getBoundingClientRect();
      const middle = (node) => node.getBoundingClientRect().top + node.offsetHeight / 2 - frame.top;
      const [near, far] = side === "after" ? [0, frame.width] : [frame.width, 0];
      const [from, half] = [middle($("chosen")), frame.width / 2];
      const curves = [...$(side).querySelectorAll(".neighbour")].map((row) =>
        svg("path", {
          class: [...row.classList].slice(1).join(" "),
          d: `M${near},${from} C${half},${from} ${half},${middle(row)} ${far},${middle(row)}`,
        }),
      );
      $(`fan-${side}`).replaceChildren(...curves);
    }
  }

  function showDuty(chosen, duty) {
    if (duty === undefined) {
      const reason = html("p", { class: "hard" }, uncovered.get(chosen.segment) ?? "");
      return $("its-duty").replaceChildren(html("h3", {}, "In no duty"), reason);
    }
    const steps = days.get(duty).map((step) => {
      const s = segments[step.segment];
      const signs = step.activity.startsWith("sign");
      const when = signs ? clock(step.activity === "sign-on" ? step.start : step.end) : duration(step.end - step.start);
      const riding = step.activity === "passenger" ? " (passenger)" : "";
      const content = s
        ? html("button", { "data-segment": s.segment, "aria-current": s === chosen },
            html("b", {}, s.segment + riding), "\n" + joined([period(s), route(s)], "\n"))
        : html("span", {}, joined([step.activity, when, signs && step.from], "\n"));
      return html("li", { class: step.activity }, content);
    });
    const breaches = data.breaches
      .filter(([name]) => name === duty)
      .map(([, hard, message]) => html("p", { class: hard ? "hard" : "hint" }, `${hard ? "✕" : "◇"} ${message}`));
    $("its-duty").replaceChildren(html("h3", {}, `Duty ${duty}`), html("ol", {}, ...steps), ...breaches);
  }

  const boxes = drawMap();
  function choose(number, duty = segments[number].duty) {
    const s = segments[number];
    const lines = [period(s), route(s), train(s), duty === undefined ? "in no duty" : `duty ${duty}`];
    $("chosen").replaceChildren(html("b", {}, s.segment), ...lines.filter(Boolean).map((line) => html("div", {}, line)));
    const classes = segments.map((each) => (uncovered.has(each.segment) ? "uncovered" : ""));
    for (const side of ["before", "after"]) {
      for (const link of listSide(number, side, FIRST_FEW)) if (link.kind !== "illegal") classes[link.other] = side;
    }
    classes[number] = "chosen";
    for (const mate of driven(duty)) classes[mate] += " mate";
    boxes.forEach((box, at) => box.getAttribute("class") === classes[at] || box.setAttribute("class", classes[at]));
    const [frame, box] = [$("map").parentNode, boxes[number]].map((node) => node.getBoundingClientRect());
    if (box.top < frame.top || box.bottom > frame.bottom) $("map").parentNode.scrollTop += box.top - frame.top - frame.height / 2;
    showDuty(s, duty);
    drawFans();
  }

  function open({ segment, duty }, from) {
    const number = numberOf.get(segment) ?? driven(duty)[0];
    if (number === undefined) return;
    choose(number, driven(duty).includes(number) ? duty : undefined);
    if (!$("explorer").contains(from)) $("neighbours").scrollIntoView({ block: "center" });
  }

  document.addEventListener("click", ({ target }) => {
    const source = target.closest("[data-segment], [data-duty]");
    if (source) open(source.dataset, source.closest("section"));
  });
  document.addEventListener("chartpick", ({ detail, target }) => open(detail, target));
  window.addEventListener("resize", drawFans);

  function find(event) {
    event.preventDefault();
    const name = $("segment-search").value.trim();
    if (numberOf.has(name)) choose(numberOf.get(name));
    const missing = event.type === "submit" && !numberOf.has(name);
    $("find-result").textContent = missing ? `There is no segment “${name}”.` : "";
  }
  $("find").addEventListener("input", find);
  $("find").addEventListener("submit", find);
  for (const s of segments) $("segment-names").append(html("option", { value: s.segment }));

  // Begin with a segment that has plenty on both sides.
  const choice = segments.map((_, at) => Math.min(data.degrees.before[at], data.degrees.after[at]));
  choose(choice.reduce((best, count, at) => (count > choice[best] ? at : best), 0));
})();
