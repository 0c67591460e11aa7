// Draws each chart from the specification that stands in its figure.
for (const source of document.querySelectorAll("script.chart")) {
  const spec = JSON.parse(source.textContent);
  const renderer = source.textContent.length > 60000 ? "canvas" : "svg";
  vegaEmbed(source.previousElementSibling, spec, { actions: false, renderer });
}
