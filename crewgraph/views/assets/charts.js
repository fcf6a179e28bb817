// Draws each figure.chart from the Vega-Lite spec inside it. A click on a mark sends "chartpick" with its datum.
(async () => {
  for (const figure of document.querySelectorAll("figure.chart")) {
    const spec = JSON.parse(figure.querySelector("script.spec").textContent);
    // Let the page paint and answer between charts.
    await new Promise((resume) => setTimeout(resume));
    try {
      const { view } = await vegaEmbed(figure, spec, { renderer: "svg", actions: false });
      view.addEventListener("click", (_, item) => {
        if (item?.datum) figure.dispatchEvent(new CustomEvent("chartpick", { bubbles: true, detail: item.datum }));
      });
    } catch (error) {
      figure.textContent = `This chart could not be drawn: ${error.message}`;
      console.error(error);
    }
  }
  document.body.dataset.charts = "drawn";
})();
