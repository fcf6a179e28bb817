// Each step is a <template> whose parts say which panel they fill. The address keeps the step, as #7.
const slides = document.querySelectorAll("template");
const [back, next, slider, counter] = ["back", "next", "slider", "counter"].map((id) => document.getElementById(id));
let step = 1;
let view;

function fill(panel, part) {
  const scrolled = panel.querySelector(".picture")?.scrollLeft ?? 0;
  panel.replaceChildren(part.cloneNode(true));
  const svg = panel.querySelector(".picture svg");
  if (!svg) return;
  // A picture shrinks only while it can be read. Past that it scrolls, and stays where the reader left it.
  svg.style.minWidth = `${0.7 * svg.viewBox.baseVal.width}px`;
  svg.parentNode.scrollLeft = scrolled;
}

function show(wanted) {
  step = Math.min(Math.max(wanted || 1, 1), slides.length);
  const slide = slides[step - 1];
  for (const part of slide.content.children) fill(document.getElementById(part.dataset.for), part);
  const labels = document.querySelector("details.labels");
  if (labels) {
    labels.open = document.body.dataset.labels === "true";
    labels.addEventListener("toggle", () => (document.body.dataset.labels = labels.open));
  }
  document.querySelector(".tableau .new:last-child")?.closest(".sheet").scrollTo(1e6, 0);
  // A button that is really disabled would lose the keyboard's focus.
  back.setAttribute("aria-disabled", step === 1);
  next.setAttribute("aria-disabled", step === slides.length);
  slider.value = step;
  counter.textContent = `step ${step} of ${slides.length}`;
  history.replaceState(null, "", `#${step}`);
  view?.signal("charted", Number(slide.dataset.charted)).runAsync();
}

const fromAddress = () => show(parseInt(location.hash.slice(1), 10));
back.addEventListener("click", () => show(step - 1));
next.addEventListener("click", () => show(step + 1));
slider.addEventListener("input", () => show(slider.valueAsNumber));
addEventListener("hashchange", fromAddress);
addEventListener("keydown", (event) => {
  const wanted = { ArrowLeft: step - 1, ArrowRight: step + 1, Home: 1, End: slides.length }[event.key];
  if (wanted === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  show(wanted);
});
fromAddress();

const spec = JSON.parse(document.querySelector("script.spec").textContent);
vegaEmbed("#chart", spec, { renderer: "svg", actions: false }).then((embedded) => {
  view = embedded.view;
  show(step);
  document.body.dataset.charts = "drawn";
});
