// Draws the charts that PlotlyCharts describes. Plotly is slow with many points, so it is handed only
// the least and greatest value of each pixel in view, anew after every zoom.
(() => {
    "use strict";
    const page = JSON.parse(document.getElementById("charts").textContent);
    const arrays = page.arrays.map(unpack);
    const linked = page.charts.filter(chart => chart.linked);
    const buttons = [...document.querySelectorAll(".zoom button")];

    function decode(Type, base64) {
        const text = atob(base64);
        const bytes = new Uint8Array(text.length);
        for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
        return new Type(bytes.buffer);
    }

    function unpack(stored) {
        const values = "float32" in stored ? decode(Float32Array, stored.float32) : decode(Float64Array, stored.float64);
        if (!stored.starts) return values;
        const starts = decode(Int32Array, stored.starts);
        const all = new Float64Array(stored.length);
        starts.forEach((start, run) => all.fill(values[run], start, starts[run + 1]));
        return all;
    }

    function peakRows(x, y, range, pixels) {
        const [min, max] = range ?? [x[0], x[x.length - 1]];
        let row = 0;
        while (row + 1 < x.length && x[row + 1] <= min) row++;
        const rows = [row++];
        const pixelOf = at => Math.floor((x[at] - min) / (max - min) * pixels);
        while (row < x.length && x[row] < max) {
            const pixel = pixelOf(row);
            let least = row, greatest = row;
            while (++row < x.length && pixelOf(row) === pixel) {
                if (y[row] < y[least] || Number.isNaN(y[least])) least = row;
                if (y[row] > y[greatest] || Number.isNaN(y[greatest])) greatest = row;
            }
            // The pixel's last row sets the level that a step holds into the next pixel.
            rows.push(...new Set([Math.min(least, greatest), Math.max(least, greatest), row - 1]));
        }
        if (row < x.length) rows.push(row);
        return rows;
    }

    function fill(series, range, pixels) {
        const x = arrays[series.x], y = arrays[series.y];
        const rows = series.dense ? peakRows(x, y, range, pixels) : [...x.keys()];
        const points = series.stems
            ? rows.flatMap(row => [[x[row], 0, y[row]], [x[row], y[row], y[row]], [x[row], NaN, NaN]])
            : rows.map(row => [x[row], y[row] + series.offset, y[row]]);
        Object.assign(series.trace, {
            x: points.map(point => point[0]),
            y: points.map(point => point[1]),
            customdata: points.map(point => point[2]),
            hovertemplate: "%{customdata:.6~g}" + (series.trace.name ? "" : "<extra></extra>"),
        });
    }

    // A null range is the axis as it was at first.
    function draw(chart, xRange, yRange) {
        const layout = structuredClone(chart.layout);
        const axis = { zeroline: false, showline: true, mirror: true, ticks: "outside", ticklen: 4, automargin: true, tickformat: ".8~g" };
        Object.assign(layout.xaxis, axis, xRange && { range: [...xRange] });
        Object.assign(layout.yaxis, axis, { fixedrange: chart.linked }, yRange && { range: [...yRange] });
        Object.assign(layout.font, { family: getComputedStyle(document.body).fontFamily, size: 12 });
        Object.assign(layout, {
            margin: { l: 84, r: 20, t: 28, b: 44 },
            legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", bgcolor: "rgba(0,0,0,0)" },
            hovermode: chart.series.some(series => "x" in series) ? "x unified" : "closest",
            datarevision: chart.revision = (chart.revision ?? 0) + 1,
        });
        for (const series of chart.series.filter(series => "x" in series))
            fill(series, layout.xaxis.range, Math.max(chart.element.clientWidth, 600));
        Plotly.react(chart.element, chart.series.map(series => series.trace), layout, {
            responsive: true,
            displaylogo: false,
            showTips: false,
            doubleClick: "autosize",
            modeBarButtons: [["zoom2d", "pan2d", "autoScale2d", "toImage"]],
            toImageButtonOptions: { format: "svg", filename: chart.name },
        });
    }

    // Charts in view are drawn at once and the others one by one, so that the page answers in the meantime.
    const waiting = new Map();
    let timer;

    function drawSoon(charts, range) {
        for (const chart of charts) waiting.set(chart, range);
        for (const chart of charts) {
            const { top, bottom } = chart.element.getBoundingClientRect();
            if (bottom > 0 && top < innerHeight) drawWaiting(chart);
        }
        clearTimeout(timer);
        timer = setTimeout(drawNext);
    }

    function drawNext() {
        if (waiting.size === 0) return;
        drawWaiting(waiting.keys().next().value);
        timer = setTimeout(drawNext);
    }

    function drawWaiting(chart) {
        const isNew = !chart.revision;
        draw(chart, waiting.get(chart), null);
        waiting.delete(chart);
        // Plotly is still finishing its own redraw when it reports a zoom.
        if (isNew) chart.element.on("plotly_relayout", change => setTimeout(follow, 0, chart, change));
    }

    function markButton(range) {
        const [min, max] = range ?? linked[0]?.layout.xaxis.range ?? [];
        for (const button of buttons)
            button.setAttribute("aria-pressed", Number(button.dataset.min) === min && Number(button.dataset.max) === max);
    }

    function zoomTogether(range) {
        markButton(range);
        drawSoon(linked, range);
    }

    function follow(chart, change) {
        if (!Object.keys(change).some(key => /^[xy]axis\.(auto)?range/.test(key))) return;
        const reset = change["xaxis.autorange"];
        const { xaxis, yaxis } = chart.element.layout;
        if (chart.linked) zoomTogether(reset ? null : [...xaxis.range]);
        else draw(chart, reset ? null : xaxis.range, reset ? null : yaxis.range);
    }

    page.charts.forEach((chart, index) => chart.element = document.getElementById(`chart-${index}`));
    buttons.forEach(button => button.addEventListener("click", () => zoomTogether([Number(button.dataset.min), Number(button.dataset.max)])));
    addEventListener("beforeprint", () => [...waiting.keys()].forEach(drawWaiting));
    markButton(null);
    drawSoon(page.charts, null);
})();
