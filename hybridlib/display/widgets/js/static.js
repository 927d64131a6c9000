// Follows loader.js on a page with no kernel, and gives each widget a stand-in for its model.

function standIn(state) {
  const events = new EventTarget();
  return {
    get: (name) => state[name],
    set(name, value) {
      state[name] = value;
      events.dispatchEvent(new Event(`change:${name}`));
    },
    on: (event, listener) => events.addEventListener(event, listener),
    off: (event, listener) => events.removeEventListener(event, listener),
    save_changes() {},
  };
}

// Every widget on the page carries this script. The first to run starts them all.
for (const script of document.querySelectorAll(".hybridlib-widget > script")) {
  const el = script.parentElement;
  const model = standIn(JSON.parse(script.textContent));
  el.replaceChildren();
  render({ model, el });
}
