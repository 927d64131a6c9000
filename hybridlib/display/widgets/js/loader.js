// The entry point that anywidget runs. It takes one module only, and a page opened from a file
// cannot fetch others, so the modules travel as text and are linked here through blob URLs.

/** Import the last of `modules`, a list of [name, source] in which each follows its imports. */
async function link(modules) {
  const urls = new Map();
  for (const [name, source] of modules) {
    const imports = /from "\.[\w./-]*\/([\w-]+\.js)"/g;
    const linked = source.replace(imports, (_, to) => `from "${urls.get(to)}"`);
    urls.set(name, URL.createObjectURL(new Blob([linked], { type: "text/javascript" })));
  }
  try {
    return await import(urls.get(modules.at(-1)[0]));
  } finally {
    urls.forEach((url) => URL.revokeObjectURL(url));
  }
}

async function render({ model, el }) {
  const widget = await link(model.get("_modules"));
  return widget.render({ model, el });
}

export default { render };
