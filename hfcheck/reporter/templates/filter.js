const buttons = [...document.querySelectorAll(".filter button")];
for (const button of buttons) {
  button.addEventListener("click", () => {
    const wanted = button.value;
    for (const other of buttons) other.setAttribute("aria-pressed", other === button);
    for (const item of document.querySelectorAll("[data-verdict]")) {
      item.hidden = wanted !== "" && item.dataset.verdict !== wanted;
    }
    for (const group of document.querySelectorAll("main section, main .group")) {
      group.hidden = wanted !== "" && !group.querySelector("[data-verdict]:not([hidden])");
    }
  });
}
// A link may lead to a part that the filter has hidden.
for (const link of document.querySelectorAll('nav a, header a')) {
  link.addEventListener("click", () => buttons[0]?.click());
}
