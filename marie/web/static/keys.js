// Shortcuts and small comforts. Every page works without them.

const box = document.getElementById("q");
const unfolded = () => [...document.querySelectorAll(".card > a")].filter((card) => !card.closest("details:not([open])"));

// The card that an arrow key leads to: the next in order, or the nearest in the row above or below.
function neighbour(card, key) {
  const cards = unfolded();
  const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
  if (step) return cards[cards.indexOf(card) + step];
  const direction = { ArrowUp: -1, ArrowDown: 1 }[key];
  const from = card.getBoundingClientRect();
  const ahead = (other) => (other.getBoundingClientRect().top - from.top) * direction;
  const distance = (other) => ahead(other) * 1000 + Math.abs(other.getBoundingClientRect().left - from.left);
  return cards.filter((other) => ahead(other) > 1).sort((a, b) => distance(a) - distance(b))[0];
}

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  let target;
  if (event.target.matches("input, select")) {
    if (event.target === box && event.key === "ArrowDown") target = unfolded()[0];
  } else if (event.key === "/") {
    target = box;
    box.select();
  } else if (event.key === "[" || event.key === "]") {
    document.querySelector(event.key === "[" ? "a[rel=prev]" : "a[rel=next]")?.click();
  } else if (event.target.matches(".card > a")) {
    target = neighbour(event.target, event.key);
  }
  if (target) {
    event.preventDefault();
    target.focus();
  }
});

// A click on a mode searches at once. Arrow keys, whose clicks have no detail, only choose it.
for (const mode of document.querySelectorAll(".modes label")) {
  mode.addEventListener("click", (event) => {
    if (!event.detail || !box.value.trim()) return;
    mode.control.checked = true;
    box.form.submit();
  });
}

// A remote picture that the browser could not load gets the placeholder too.
for (const picture of document.querySelectorAll("main img")) {
  const replace = () => (picture.src = "static/no-picture.svg");
  if (picture.complete && !picture.naturalWidth && picture.currentSrc) replace();
  else picture.addEventListener("error", replace, { once: true });
}

// The page does not wait for a count. The count, readings, kinds, dates and pages follow when they are ready.
async function finishCount(link) {
  const answer = await fetch(link.dataset.unasked);
  if (!answer.ok) return;
  const counted = new DOMParser().parseFromString(await answer.text(), "text/html");
  for (const id of ["tally", "readings", "facets", "paging"]) {
    document.getElementById(id)?.replaceWith(counted.getElementById(id) ?? "");
  }
}
document.querySelectorAll("a[data-unasked]").forEach(finishCount);

if (matchMedia("(max-width: 760px)").matches) document.querySelector(".narrowing")?.removeAttribute("open");
