// Finds the first visible match of a selector and does one job on it.
((job, selector, value) => {
  const squeeze = text => text.trim().replace(/\s+/g, " ");
  const matches = () => selector.startsWith("text=")
    ? [...document.querySelectorAll("a, button, summary, label, input[type=submit], input[type=button]")]
      .filter(e => (e.tagName === "INPUT" ? e.value : squeeze(e.textContent)) === selector.slice(5))
    : [...document.querySelectorAll(selector)];
  const find = () => matches().find(e => e.checkVisibility({visibilityProperty: true}));

  if (job === "wait") {
    return new Promise(resolve => {
      const look = () => find() ? resolve({found: true}) : requestAnimationFrame(look);
      look();
    });
  }
  const element = find();
  if (job === "get") return element;
  if (!element) return {url: location.href};

  if (job === "aim") {
    element.scrollIntoView({block: "center", inline: "center", behavior: "instant"});
    const box = element.getClientRects()[0];
    return {found: true, x: box.x + box.width / 2, y: box.y + box.height / 2};
  }
  if (job === "fill" && element.tagName === "SELECT") {
    const option = [...element.options].find(o => o.value === value || squeeze(o.text) === value);
    if (!option) throw new Error(`${selector} has no option "${value}"`);
    option.selected = true;
    for (const name of ["input", "change"]) element.dispatchEvent(new Event(name, {bubbles: true}));
    return {found: true};
  }
  if (job === "fill") {
    element.focus();
    element.select();
    document.execCommand(value === "" ? "delete" : "insertText", false, value);
  }
  return {found: true};
})
