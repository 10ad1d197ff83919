"use strict";
(() => {
  const one = (selector, within = document) => within.querySelector(selector);
  const all = (selector, within = document) => [...within.querySelectorAll(selector)];
  const data = JSON.parse(one("#data").textContent);
  const { plans } = data;
  const plot = one("#plot");
  const tip = one("#tip");
  const sliders = all("input[type=range]");
  const recommendedReason = one("#reason").textContent;
  const free = data.currency === null;

  // The limits are kept here, not in the sliders: the study's own may lie between two of their steps.
  const own = { cost: data.limits.cost ?? Infinity, hours: data.limits.hours ?? Infinity };
  let limits = { ...own };
  let selected = data.recommended;

  const keeps = (index, name) => plans[index][name] <= limits[name] * data.rounding;
  const fits = (index) => keeps(index, "cost") && keeps(index, "hours");
  const firstThatFits = (order) => order.find(fits) ?? null;
  const nextStep = (index) => (index === null ? data.firstSteps : plans[index].steps).find(([step]) => keeps(step, "hours"));
  const ownLimits = () => limits.cost === own.cost && limits.hours === own.hours;

  function limitWords(name) {
    const value = limits[name];
    if (value === Infinity) return "no limit";
    const digits = value.toLocaleString("en-US", { maximumSignificantDigits: 10 });
    if (name === "cost") return free ? `at most ${digits}` : `${data.currency} ${digits}`.trim();
    return value < 72 ? `${digits} h` : `${digits} h (${(value / 24).toFixed(value < 240 ? 1 : 0)} days)`;
  }

  // A no-break space keeps a number on the line of its unit. It is shown as a plain one, which a search finds.
  function say(element, text) {
    const kept = (word) => Object.assign(document.createElement("i"), { textContent: word.replaceAll("\u00a0", " ") });
    element.replaceChildren(...text.split(/( )/).map((word) => (word.includes("\u00a0") ? kept(word) : word)));
  }

  function added(svg, name, attributes) {
    const element = svg.appendChild(document.createElementNS(svg.namespaceURI, name));
    return placed(element, attributes);
  }

  function placed(element, attributes) {
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    return element;
  }

  const drawings = all("svg", plot).map((svg) => {
    const dots = plans.map((_, index) => one(`.plan-${index}`, svg));
    all(".budget, .edge", svg).forEach((element) => element.remove());
    const budget = added(svg, "path", { stroke: "#222", "stroke-dasharray": "4.4 3.3" });
    const curve = added(svg, "path", { fill: "none", stroke: "#a9c4da", "stroke-width": 2.4 });
    one(".dot", svg).before(budget, curve);
    return {
      svg,
      dots,
      budget,
      curve,
      axes: data.axes[svg.getAttribute("class")],
      places: dots.map((dot) => one("use", dot)).map(({ x, y }) => [x.baseVal.value, y.baseVal.value]),
      budgetLabel: added(svg, "text", { "font-size": 12, "text-anchor": "middle", fill: "#222" }),
      rings: Object.fromEntries(["highest", "pointed", "selected"].map((name) => [name, added(svg, "circle", { class: `ring ${name}`, r: 0 })])),
      labels: ["Selected", "Highest chance"].map((words) => Object.assign(added(svg, "text", { class: "ring-label", "text-anchor": "middle" }), { textContent: words })),
    };
  });

  function ring(drawing, name, index) {
    const [cx, cy] = index === null ? [0, 0] : drawing.places[index];
    placed(drawing.rings[name], { cx, cy, r: index === null ? 0 : 8.6 });
  }

  function centred(text, x, y, axes) {
    const half = text.getComputedTextLength() / 2;
    placed(text, { x: Math.max(Math.min(x, axes.right - half), axes.left + half), y });
  }

  function drawBudget({ budget, budgetLabel, axes }) {
    const scaled = axes.log ? Math.log : (value) => value;
    const share = (scaled(limits.cost) - scaled(axes.low)) / (scaled(axes.high) - scaled(axes.low));
    const x = axes.left + Math.min(Math.max(share, 0), 1) * (axes.right - axes.left);
    const limited = limits.cost < Infinity;
    placed(budget, { d: limited && share <= 1 ? `M${x} ${axes.top - 5}V${axes.bottom}` : "" });
    budgetLabel.textContent = limited ? `${free ? "Specimens:" : "Budget"} ${limitWords("cost")}${share > 1 ? " →" : ""}` : "";
    centred(budgetLabel, x, Math.max(axes.top - 8, 10), axes);
  }

  function draw(drawing, highest, changed) {
    const { curve, dots, places, axes, labels } = drawing;
    dots.forEach((dot, index) => dot.classList.toggle("over", !fits(index)));
    const edge = [];
    for (const place of places.filter((_, index) => fits(index)).sort((a, b) => a[0] - b[0] || a[1] - b[1])) {
      if (!edge.length || place[1] < edge.at(-1)[1]) edge.push(place);
    }
    placed(curve, { d: edge.length ? `M${edge.join("L")}` : "" });
    drawBudget(drawing);

    // The picks' labels hold for the study's own limits only.
    const marked = changed ? [selected, highest === selected ? null : highest] : [null, null];
    ring(drawing, "selected", marked[0]);
    ring(drawing, "highest", marked[1]);
    marked.forEach((index, which) => {
      labels[which].style.visibility = index === null ? "hidden" : "visible";
      if (index === null) return;
      const [x, y] = places[index];
      const below = which === 1 || y < axes.top + 24;
      const crowded = which === 1 && selected !== null && Math.abs(places[selected][0] - x) < 100 && places[selected][1] < axes.top + 56;
      centred(labels[which], x, y + (crowded ? 58 : below ? 25 : -15), axes);
    });
  }

  function role(choice) {
    if (selected === data.recommended && ownLimits()) return ["Recommended test", recommendedReason];
    if (selected === choice) {
      const why = plans[selected].reaches ? `The ${free ? "smallest" : "cheapest"} that reaches the target.` : "None reaches the target. This one comes nearest.";
      return ["Best test for your limits", why];
    }
    const broken = [!keeps(selected, "cost") && (free ? "specimen" : "cost"), !keeps(selected, "hours") && "time"].filter(Boolean);
    return ["Selected test", broken.length ? `It is over the ${broken.join(" and the ")} budget.` : "It is within the budget."];
  }

  function stepWords(index) {
    const step = nextStep(index);
    if (!step) return index === null ? "No plan here is that fast: allow more time." : "No plan found is clearly better within this time.";
    return keeps(step[0], "cost") ? step[1] : `${step[1]} ${plans[step[0]].needs}`.trim();
  }

  function highestWords(highest) {
    if (highest === null) return "None within these limits.";
    if (highest === selected) return "This is the most that these limits buy.";
    return `The most that these limits buy is ${plans[highest].offer}.`;
  }

  function show() {
    const choice = firstThatFits(data.byPreference);
    const highest = firstThatFits(data.byChance);
    const changed = !ownLimits() || selected !== data.recommended;
    const card = one("#card");
    card.dataset.selected = selected ?? "";
    card.hidden = selected === null && !changed;
    [one("#role").textContent, one("#reason").textContent] = selected === null ? ["No test fits your limits", "Allow more money or time."] : role(choice);
    all(".plan").forEach((element, index) => (element.hidden = index !== selected));
    all("#risk").forEach((element) => element.classList.toggle("of-another", selected !== data.recommended));
    all("#advice").forEach((element) => (element.hidden = !ownLimits()));

    for (const slider of sliders) {
      one(`#${slider.id}-value`).textContent = limitWords(slider.id);
      slider.setAttribute("aria-valuetext", limitWords(slider.id));
    }
    say(one("#selected"), selected === null ? "No test fits these limits." : `${plans[selected].offer}${fits(selected) ? "" : ", over budget"}.`);
    say(one("#next"), stepWords(selected));
    say(one("#highest"), highestWords(highest));
    one("#reset").disabled = !changed;
    plot.classList.toggle("changed", changed);
    drawings.forEach((drawing) => draw(drawing, highest, changed));

    const picks = all(".pick");
    const pick = picks.find((element) => Number(element.dataset.pick) === selected);
    picks.forEach((element) => (element.hidden = element !== (pick ?? picks[0])));
    all("#other-plan").forEach((element) => (element.hidden = Boolean(pick)));
    all("[data-select]").forEach((button) => button.setAttribute("aria-pressed", Number(button.dataset.select) === selected));
  }

  function select(index) {
    selected = index;
    show();
  }

  function point(index) {
    tip.hidden = index === null;
    plot.classList.toggle("pointing", index !== null);
    drawings.forEach((drawing) => ring(drawing, "pointed", index));
    if (index === null) return;
    say(one("strong", tip), plans[index].offer + (fits(index) ? "" : ", over budget"));
    say(one("span", tip), plans[index].words + (plans[index].risk && `. Passes with no margin ${plans[index].risk}`));
    const frame = plot.getBoundingClientRect();
    const dot = visible().dots[index].getBoundingClientRect();
    tip.style.left = "0";
    tip.style.left = `${Math.max(Math.min(dot.left - frame.left - tip.offsetWidth / 2, frame.width - tip.offsetWidth), 0)}px`;
    const low = dot.top - frame.top > frame.height / 2;
    tip.style.top = `${low ? dot.top - frame.top - tip.offsetHeight - 12 : dot.bottom - frame.top + 12}px`;
  }

  const visible = () => drawings.find(({ svg }) => svg.getBoundingClientRect().width > 0);

  function nearest(event) {
    const { svg, places } = visible();
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    const distances = places.map(([x, y]) => Math.hypot(x - at.x, y - at.y));
    const least = Math.min(...distances);
    return least < 22 ? distances.indexOf(least) : null;
  }

  plot.addEventListener("pointermove", (event) => point(event.pointerType === "touch" ? null : nearest(event)));
  plot.addEventListener("pointerleave", () => point(null));
  plot.addEventListener("blur", () => point(null));
  plot.addEventListener("click", (event) => {
    const index = nearest(event);
    if (index !== null) select(index);
    point(index);
  });
  plot.addEventListener("keydown", (event) => {
    const [next, previous, last] = [(selected ?? -1) + 1, (selected ?? 1) - 1, plans.length - 1];
    const index = { ArrowRight: next, ArrowUp: next, ArrowLeft: previous, ArrowDown: previous, Home: 0, End: last }[event.key];
    if (event.key === "Escape") point(null);
    if (index === undefined || event.altKey) return;
    event.preventDefault();
    select(Math.max(Math.min(index, last), 0));
    point(selected);
  });
  for (const slider of sliders) {
    slider.addEventListener("input", () => {
      const value = Number(slider.value);
      const atOwn = value === Number(slider.dataset.start);
      limits[slider.id] = atOwn ? own[slider.id] : value;
      select(ownLimits() ? data.recommended : firstThatFits(data.byPreference));
    });
    slider.dataset.start = slider.value;
  }
  one("#reset").addEventListener("click", () => {
    limits = { ...own };
    sliders.forEach((slider) => (slider.value = slider.dataset.start));
    sliders[0]?.focus();
    select(data.recommended);
  });
  for (const button of all("[data-select]")) {
    button.addEventListener("click", () => {
      select(Number(button.dataset.select));
      if ("show" in button.dataset) one("#card").scrollIntoView({ block: "nearest" });
    });
  }
  for (const name of ["resize", "beforeprint"]) window.addEventListener(name, show); // hidden text cannot be measured

  all(".live").forEach((element) => (element.hidden = false));
  show();
})();
