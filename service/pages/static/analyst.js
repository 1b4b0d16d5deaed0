// Conveniences for the analyst's pages, each of which works without them.
"use strict";

const each = (selector, act) => document.querySelectorAll(selector).forEach(act);

// What a form led to is read out first, and scrolled into view.
document.querySelector("[data-focus]")?.focus();

each("[data-copy]", (button) => {
  const box = document.getElementById(button.dataset.copy);
  const status = button.closest("section").querySelector("[data-status]");
  button.hidden = false;
  box.addEventListener("focus", () => box.select());
  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(box.value);
      status.textContent = "Copied.";
    } catch {
      // A page on plain HTTP has no clipboard, except on this machine.
      box.focus();
      status.textContent = document.execCommand("copy") ? "Copied." : "The link is selected: copy it now.";
    }
  });
});

each("[data-line]", (link) => {
  link.addEventListener("click", (event) => {
    event.preventDefault();
    const box = document.getElementById("text");
    const lines = box.value.split("\n");
    const index = Math.min(Number(link.dataset.line), lines.length) - 1;
    const start = lines.slice(0, index).reduce((sum, line) => sum + line.length + 1, 0);
    box.focus();
    box.setSelectionRange(start, start + lines[index].length);
    box.scrollTop = index * parseFloat(getComputedStyle(box).lineHeight) - box.clientHeight / 2;
  });
});

each("form[data-busy]", (form) => {
  const status = form.querySelector("[data-status]");
  form.addEventListener("submit", () => (status.textContent = form.dataset.busy));
  addEventListener("pageshow", () => (status.textContent = ""));
});

// A click on a link must not throw away a study that was typed in and not saved.
each("textarea[name]", (box) => {
  let sent = false;
  const refused = document.getElementById("faults") !== null;
  box.form.addEventListener("submit", () => (sent = true));
  box.addEventListener("input", () => (sent = false));
  addEventListener("beforeunload", (event) => {
    if (!sent && box.value.trim() && (refused || box.value !== box.defaultValue)) event.preventDefault();
  });
});

// Without this, the whole page is loaded again and again, which would take the focus from Cancel.
each("[data-job]", (card) => {
  const look = async () => {
    try {
      const response = await fetch(location.href);
      if (response.status < 500) {
        const page = new DOMParser().parseFromString(await response.text(), "text/html");
        const now = page.querySelector("[data-job]");
        if (!now) return location.reload();
        card.querySelector("progress").value = now.querySelector("progress").value;
        for (const part of ["[data-doing]", "[data-share]", "[data-figures]"]) {
          const [shown, words] = [card.querySelector(part), now.querySelector(part).textContent];
          if (shown.textContent !== words) shown.textContent = words;
        }
      }
    } catch {
      // The server may be restarting, which the job outlasts.
    }
    setTimeout(look, 1000);
  };
  setTimeout(look, 500);
});
