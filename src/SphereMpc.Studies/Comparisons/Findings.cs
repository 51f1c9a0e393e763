namespace SphereMpc.Studies;

/// <summary>What a comparison's curves show near the scenario's own frequency.</summary>
internal sealed class Findings
{
    /// <summary>The loop is chaotic, so a smaller difference in THD than this, in %, may be chance.</summary>
    private const double Scatter = 5;

    private readonly Comparison comparison;

    public Findings(Comparison comparison)
    {
        this.comparison = comparison;

        // The look-ahead's frequency moves in steps, so the curves are read where it has a run, and not between two.
        double own = comparison.Own.SwitchingHz;
        Hertz = comparison[RivalKind.Lookahead].Front
            .Select(point => point.SwitchingHz)
            .Where(hertz => hertz >= own / Comparison.Reach && hertz <= own * Comparison.Reach)
            .DefaultIfEmpty(own)
            .MinBy(hertz => Math.Abs(Math.Log(hertz / own)));
    }

    /// <summary>Where the curves are read.</summary>
    public double Hertz { get; }

    /// <summary>The THD of each curve that comes to that frequency.</summary>
    public IEnumerable<(Rival Rival, double ThdPercent)> Readings => comparison.Drawn
        .Where(curve => curve.ThdAt(Hertz) is not null)
        .Select(curve => (curve.Rival, curve.ThdAt(Hertz)!.Value));

    public string Text => string.Join(' ', Sentences());

    public static string Noun(RivalKind kind) => kind switch
    {
        RivalKind.Mpc => "MPC",
        RivalKind.Lookahead => "the look-ahead",
        RivalKind.Pwm => "PI with PWM",
        _ => "the limit",
    };

    private IEnumerable<string> Sentences()
    {
        yield return $"The scenario switches at {Readable.Number(comparison.Own.SwitchingHz)} Hz, "
            + $"with a THD of {Readable.Number(comparison.Own.ThdPercent)} %.";
        RivalKind subject = Thd(RivalKind.Lookahead) is null ? RivalKind.Mpc : RivalKind.Lookahead;
        if (Thd(subject) is not { } thd)
            yield break;
        string[] others = [.. Readings
            .Where(other => other.Rival.Kind != subject)
            .Select(other => $"{Relation(thd, other.ThdPercent)} {Noun(other.Rival.Kind)}")];
        if (others.Length > 0)
        {
            yield return $"At {Readable.Number(Hertz)} Hz {Noun(subject)} gives {Readable.Number(thd)} %: "
                + $"{Spelling.List(others, "and")}.";
        }
        if (subject == RivalKind.Lookahead && 100 * (1 - (thd / Thd(RivalKind.Mpc))) < Scatter)
            yield return "Looking ahead gains nothing here, or too little to tell from chance.";
    }

    private double? Thd(RivalKind kind) => comparison[kind].ThdAt(Hertz);

    private static string Relation(double thd, double other) => (int)Math.Round(100 * ((thd / other) - 1)) switch
    {
        0 => "the same as",
        < 0 and int percent => $"{-percent} % less than",
        int percent => $"{percent} % more than",
    };
}
