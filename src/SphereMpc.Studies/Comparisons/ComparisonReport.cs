namespace SphereMpc.Studies;

/// <summary>The chart and the page of a comparison.</summary>
internal static class ComparisonReport
{
    private const string AboutCurves =
        "Each marker is a run. A line joins those that no other run of its kind beats in both frequency and THD. "
        + "Where it has no marker for a long way, the frequency jumps, and there may be no setting in between.";

    private const string AboutLimit =
        "The limit is the switching with the least cost J over a whole steady run, at this sampling period. It is for "
        + "the ideal model, with no loss, delay, dead time or noise, and a stiff link that needs no balancing. "
        + "J is not quite THD, so a run can come a little below it. So can PWM, which switches between the samples.";

    /// <summary>Runs a little past the range that was aimed for still carry their lines to its edge.</summary>
    private const double Shown = 1.15 * Comparison.Reach;

    private static readonly double[] RoundNumbers = [1, 1.5, 2, 2.5, 3, 4, 5, 6, 8];

    public static Chart Chart(Comparison comparison)
    {
        Series[] all = [.. comparison.Drawn.SelectMany(curve => SeriesOf(curve, comparison.Own.SwitchingHz))];
        return new Chart(
            $"{comparison.Name}: distortion against switching frequency",
            ByRatio(new Axis("Device switching frequency", "Hz"), [.. all.SelectMany(series => series.X)]),
            ByRatio(new Axis($"THD of the {comparison.Side} current", "%"), [.. all.SelectMany(series => series.Y)]),
            all);
    }

    public static HtmlPage Page(Comparison comparison, string scenarioToml)
    {
        Findings findings = new(comparison);
        string unit = $"% THD at {Readable.Number(findings.Hertz)} Hz";
        HtmlPage page = new HtmlPage(comparison.Name, $"Kinds of control compared, on the {comparison.Side} side.")
            .Headlines(findings.Readings.Select(one => (one.Rival.Label, Readable.Number(one.ThdPercent), unit)))
            .Paragraph(findings.Text.Replace(" %", "\u00a0%", StringComparison.Ordinal))
            .Warnings([.. comparison.Absences, .. comparison.Own.Warnings])
            .Charts([Chart(comparison)], tall: true)
            .Paragraph(AboutCurves);
        if (comparison[RivalKind.Limit].Absence is null)
            page.Paragraph(AboutLimit);
        return page.Heading("Runs")
            .Table(
                ["Control", "λ", "Carrier, Hz", "Switching, Hz", "THD, %", "Notes"],
                comparison.Drawn.SelectMany(curve => curve.Runs.Select(run => Row(curve.Rival, run))),
                1, 2, 3, 4)
            .Folded("Scenario, with every value that was used", scenarioToml);
    }

    /// <summary>On logarithmic axes, an equal gain in % is an equal distance. A narrow range stays linear.</summary>
    private static Axis ByRatio(Axis axis, double[] values)
    {
        (double low, double high) = Extent.Of(axis with { Log = true }, values, spare: 0.04);
        (double, string)[] ticks = [.. Enumerable.Range(-4, 12)
            .SelectMany(decade => RoundNumbers.Select(number => CurveSearch.Rounded(number * Math.Pow(10, decade))))
            .Where(tick => tick >= low && tick <= high)
            .Select(tick => (tick, FormattableString.Invariant($"{tick}")))];
        return ticks.Length < 4 ? axis : axis with { Log = true, Range = (low, high), Ticks = ticks };
    }

    private static IEnumerable<Series> SeriesOf(Curve curve, double ownHz)
    {
        int color =
            curve.Rival.Kind switch { RivalKind.Mpc => 0, RivalKind.Pwm => 1, RivalKind.Lookahead => 2, _ => 6 };
        SeriesStyle style = curve.Rival.Kind == RivalKind.Limit ? SeriesStyle.Reference : SeriesStyle.LineAndMarkers;
        CurvePoint[] points = [.. curve.Points
            .Where(point => point.SwitchingHz >= ownHz / Shown && point.SwitchingHz <= ownHz * Shown)];
        CurvePoint[] front = [.. curve.Front.Intersect(points)];
        yield return Of(curve.Rival.Label, front, style);
        if (curve.Rival.Kind != RivalKind.Limit && front.Length < points.Length)
            yield return Of("", [.. points.Except(front)], SeriesStyle.Markers);

        Series Of(string label, CurvePoint[] some, SeriesStyle how) =>
            new(label, [.. some.Select(point => point.SwitchingHz)], [.. some.Select(point => point.ThdPercent)], how)
            {
                Color = color,
            };
    }

    private static string[] Row(Rival rival, CurvePoint run)
    {
        string value = TomlText.Of(run.Value);
        string[] share = run.LookaheadPercent is { } percent
            ? [$"It decided {Readable.Number(percent)} % of the steps."]
            : [];
        return
        [
            rival.Label,
            rival.Kind == RivalKind.Pwm ? "" : value,
            rival.Kind == RivalKind.Pwm ? value : "",
            Readable.Number(run.SwitchingHz),
            Readable.Number(run.ThdPercent),
            run.Fault is null ? string.Join(' ', [.. share, .. run.Warnings]) : $"Dropped. {run.Fault}",
        ];
    }
}
