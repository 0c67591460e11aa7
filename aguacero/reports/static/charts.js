// Draws each chart from the specification that stands in its figure. What the browser cannot draw says so in its place.
function showFailure(place, error) {
  const textContent = document.querySelector("main").dataset.failed;
  place.replaceWith(Object.assign(document.createElement("p"), { className: "callout failure", textContent }));
  if (error) reportError(error);
}

async function drawChart(source) {
  const renderer = source.textContent.length > 60000 ? "canvas" : "svg";
  await vegaEmbed(source.previousElementSibling, JSON.parse(source.textContent), { actions: false, renderer });
}

for (const source of document.querySelectorAll("script.chart")) {
  drawChart(source).catch((error) => showFailure(source.previousElementSibling, error));
}

addEventListener("load", () => {
  const unstarted = document.querySelector("#storm-picker:not([data-started])");
  if (unstarted) showFailure(unstarted);
});
