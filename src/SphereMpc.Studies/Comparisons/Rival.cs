namespace SphereMpc.Studies;

/// <summary>The curves of a comparison. In lower case, these are the names in its CSV file.</summary>
internal enum RivalKind
{
    Mpc,
    Lookahead,
    Pwm,
    Limit,
}

/// <summary>A kind of control, and the one value that moves its switching frequency.</summary>
/// <param name="Kind">Which it is.</param>
/// <param name="Label">Its name in a legend.</param>
/// <param name="Start">The value to try first: a carrier frequency for PWM, and otherwise λ.</param>
/// <param name="Run">Measures it at a value, on any thread.</param>
internal sealed record Rival(RivalKind Kind, string Label, double Start, Func<double, CurvePoint> Run)
{
    /// <summary>Why the system does not have it, if that is known without a run.</summary>
    public string? Absence { get; private init; }

    /// <summary>What turns the scenario into its run at a value; nothing for the limit.</summary>
    public Func<double, (string Key, string Value)[]> Settings { get; init; } = _ => [];

    public string Name => Kind.ToString().ToLowerInvariant();

    /// <summary>What the value is multiplied by for about 1.4 times the frequency.</summary>
    public double Faster => Kind == RivalKind.Pwm ? 1.4 : 0.4;

    public static Rival Absent(RivalKind kind, string label, string reason) =>
        new(kind, label, 1, value => CurvePoint.Dropped(value, reason)) { Absence = reason };
}
