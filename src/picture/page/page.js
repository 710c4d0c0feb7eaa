"use strict";

// Makes the controls of a chapter work. Returns how to step it, unless it has only one moment.
function activate(chapter) {
  const slider = chapter.querySelector("input[type=range]");
  if (!slider) return null;
  const figures = chapter.querySelectorAll(".viewer figure");
  const rows = chapter.querySelectorAll("[data-moment]");
  const show = (wanted) => {
    const moment = Math.max(0, Math.min(figures.length - 1, wanted));
    slider.value = moment;
    slider.setAttribute("aria-valuetext", figures[moment].querySelector("figcaption").textContent);
    figures.forEach((figure, index) => { figure.hidden = index !== moment; });
    rows.forEach((row) => row.classList.toggle("current", Number(row.dataset.moment) === moment));
  };
  const step = (by) => show(Number(slider.value) + by);
  slider.addEventListener("input", () => step(0));
  chapter.querySelector(".previous").addEventListener("click", () => step(-1));
  chapter.querySelector(".next").addEventListener("click", () => step(1));
  rows.forEach((row) => row.addEventListener("click", () => show(Number(row.dataset.moment))));
  step(0);
  return { chapter, step };
}

const steppers = [...document.querySelectorAll(".chapter")].map(activate).filter(Boolean);

function heightInView({ chapter }) {
  const { top, bottom } = chapter.getBoundingClientRect();
  return Math.min(bottom, innerHeight) - Math.max(top, 0);
}

// The arrow keys step the chapter that has the focus, or else the one that fills most of the window.
document.addEventListener("keydown", (event) => {
  const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  const target = document.activeElement;
  const scrolls = target.matches(".figure, .scroller, .listing") && target.scrollWidth > target.clientWidth;
  if (!by || event.altKey || event.ctrlKey || event.metaKey || scrolls || target.type === "range") return;
  const inView = steppers.filter((own) => heightInView(own) > 0).sort((a, b) => heightInView(b) - heightInView(a));
  const stepper = inView.find(({ chapter }) => chapter.contains(target)) ?? inView[0];
  if (!stepper) return;
  stepper.step(by);
  event.preventDefault();
});

const listing = document.querySelector(".listing");
const mark = listing.querySelector("mark.first") ?? listing.querySelector("mark");
if (mark) listing.scrollTop = mark.offsetTop - listing.clientHeight / 3;
