// Livens up a question's form, which also works without this.

import { Slider, parse, rounded } from "./slider.js";

const form = document.querySelector("form.question");
const sliders = [...form.querySelectorAll(".slider")].map((element) => new Slider(element));
const changed = (box) => box.dispatchEvent(new Event("input", { bubbles: true }));

function onInput(update) {
  form.addEventListener("input", update);
  update();
}

/** A phrase fills the box in, where without a script it would submit the form. */
function phrases(buttons, box) {
  for (const button of buttons) {
    button.type = "button";
    button.addEventListener("click", () => {
      box.value = button.value;
      changed(box);
    });
  }
  onInput(() => {
    for (const button of buttons) button.setAttribute("aria-pressed", Number(button.value) === parse(box.value));
  });
}

/** Says a stance's number back in everyday words, and as a picture of 100 cases. */
function stance(element) {
  const slider = sliders.find((one) => element.contains(one.box));
  const anchors = [...element.querySelectorAll("[data-phrase]")].map((button) => ({
    at: Number(button.value),
    words: `“${button.dataset.phrase}”`,
  }));
  const scale = [{ at: 0, words: "“never”" }, ...anchors, { at: 100, words: "“always”" }];
  const say = (value) => {
    if (value !== slider.within(value)) return `outside ${slider.min} to ${slider.max}`;
    if (value > 0 && value < 1) return `less than 1 in 100. For ${rounded(100 * value)}%, type ${rounded(100 * value)}.`;
    const nearest = scale.reduce((a, b) => (Math.abs(b.at - value) < Math.abs(a.at - value) ? b : a));
    return nearest.at === value ? nearest.words : `near ${nearest.words}`;
  };
  onInput(() => {
    element.querySelector(".in-words").textContent = Number.isNaN(slider.value) ? "" : `: ${say(slider.value)}`;
    element.querySelectorAll(".cases circle").forEach((one, k) => one.classList.toggle("on", k + 0.5 <= slider.value));
  });
}

/** Shows how much of a prior is left to share out, and offers to settle it. */
function tally(element) {
  const total = Number(element.dataset.total);
  const [status, button] = element.children;
  const sum = () => sliders.reduce((sofar, slider) => sofar + (slider.value || 0), 0);
  const blanks = () => sliders.filter((slider) => Number.isNaN(slider.value));

  button.addEventListener("click", () => {
    const [stated, open] = [sum(), blanks()];
    if (open.length) for (const slider of open) slider.value = rounded(Math.max(0, total - stated) / open.length);
    else for (const slider of sliders) slider.value = rounded((slider.value * total) / stated);
    const largest = (open.length ? open : sliders).reduce((a, b) => (b.value > a.value ? b : a));
    largest.value = rounded(largest.value + total - sum());
    changed(button);
    // The button has done its work and is gone, so the focus needs somewhere to be.
    form.querySelector(".primary").focus();
  });
  element.hidden = false;
  onInput((event) => {
    const moved = sliders.find((slider) => slider.box === event?.target);
    if (sliders.length === 2 && moved?.value <= total) {
      sliders.find((slider) => slider !== moved).value = Number((total - moved.value).toPrecision(10));
    }
    const [left, open] = [rounded(total - sum()), blanks().length];
    if (left) status.textContent = left > 0 ? `${left} left to share` : `${-left} too many`;
    else status.textContent = open ? "None left. Fill in the blanks." : `All ${total} shared out`;
    element.classList.toggle("good", !left && !open);
    element.classList.toggle("warn", left < 0);
    button.textContent = open ? "Fill in the rest" : `Scale to ${total}`;
    // Nothing here offers a 0, which would rule a stance out for good.
    button.hidden = !sum() || (open ? left <= 0 : !left);
  });
}

/** Asks the server what the form would imply, one request at a time, and always for its latest state. */
function outlook(announcer) {
  let [busy, stale, announcing] = [false, false, 0];

  async function refresh() {
    stale = true;
    if (busy) return;
    busy = true;
    while (stale) {
      stale = false;
      try {
        const body = new URLSearchParams(new FormData(form));
        const response = await fetch(announcer.dataset.preview, { method: "POST", body });
        if (!response.ok) throw new Error(response.statusText);
        const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
        for (const part of fresh.querySelectorAll("[data-live]")) {
          form.querySelector(`[data-live=${part.dataset.live}]`).replaceWith(part);
        }
      } catch {
        form.querySelector(".outlook h2").textContent = "Not up to date: the server did not answer";
        for (const part of form.querySelectorAll(".glance, .implied")) part.hidden = true;
      }
    }
    busy = false;
    clearTimeout(announcing);
    announcing = setTimeout(() => {
      const parts = form.querySelectorAll(".implied:not([hidden]), .outlook :is(h2, .aim)");
      announcer.textContent = [...parts].map((part) => part.innerText).join(" ");
    }, 1000);
  }
  form.addEventListener("input", refresh);
}

const parts = {
  ".phrases": (element) => phrases([...element.children], element.closest(".stance, form").querySelector(".typed")),
  ".stance": stance,
  ".tally": tally,
  "[data-preview]": outlook,
};
for (const [selector, enliven] of Object.entries(parts)) {
  for (const element of form.querySelectorAll(selector)) enliven(element);
}
