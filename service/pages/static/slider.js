// A slider tied to a box for typing. The box holds the answer; the slider only writes into it.

/** The number in a text, with a decimal point or comma; NaN if there is none. */
export function parse(text) {
  const plain = text.normalize("NFKC").replace("%", "").replace(",", ".").trim();
  return /^(\d+\.?\d*|\.\d+)$/.test(plain) ? Number(plain) : NaN;
}

export const rounded = (value) => Number(value.toFixed(2));

export class Slider {
  constructor(element) {
    this.box = element.querySelector(".typed");
    this.slider = element.querySelector("[type=range]");
    this.min = Number(element.dataset.min);
    this.max = Number(element.dataset.max);
    this.slider.style.setProperty("--low", this.min / 100);
    this.slider.style.setProperty("--high", this.max / 100);
    this.slider.hidden = false;
    this.box.addEventListener("input", () => this.show());
    this.slider.addEventListener("input", () => this.slide(this.slider.valueAsNumber));
    // A tap raises no input event in Safari on a phone, nor anywhere if it lands on the thumb.
    this.slider.addEventListener("pointerup", (event) => {
      if (event.button === 0 && Number.isNaN(this.value)) this.slide(this.under(event));
    });
    this.show();
  }

  get value() {
    return parse(this.box.value);
  }

  set value(number) {
    this.box.value = number;
    this.show();
  }

  within(number) {
    return Math.min(Math.max(number, this.min), this.max);
  }

  slide(number) {
    this.value = this.within(number);
    this.box.dispatchEvent(new Event("input", { bubbles: true }));
  }

  under(event) {
    const { left, width } = this.slider.getBoundingClientRect();
    const thumb = 1.75 * parseFloat(getComputedStyle(document.documentElement).fontSize);
    return Math.round((100 * (event.clientX - left - thumb / 2)) / (width - thumb));
  }

  show() {
    const unset = Number.isNaN(this.value);
    this.slider.classList.toggle("unset", unset);
    this.slider.value = unset ? (this.min + this.max) / 2 : this.within(this.value);
    this.slider.style.setProperty("--at", (unset ? this.min : this.within(this.value)) / 100);
    this.slider.setAttribute("aria-valuetext", unset ? "No answer yet" : `${this.value} of 100`);
  }
}
