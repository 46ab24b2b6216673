"use strict";

for (const figure of document.querySelectorAll(".slider")) {
  const input = figure.querySelector("input");
  const parts = figure.querySelectorAll("[data-stop]");
  const show = () => {
    for (const part of parts) part.classList.toggle("away", part.dataset.stop !== input.value);
    input.setAttribute("aria-valuetext", figure.querySelector("output :not(.away)").textContent);
  };
  input.addEventListener("input", show);
  show();
}

// Paper cannot be clicked, so it gets what is folded too.
let folded = [];
addEventListener("beforeprint", () => {
  folded = [...folded, ...document.querySelectorAll("details:not([open])")];
  for (const each of folded) each.open = true;
});
addEventListener("afterprint", () => {
  for (const each of folded.splice(0)) each.open = false;
});
