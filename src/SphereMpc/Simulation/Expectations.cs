using SphereMpc.Analysis;

namespace SphereMpc.Simulation;

/// <summary>A range that some signals should keep to.</summary>
/// <param name="Signals">Their names. Those that a trace lacks are skipped.</param>
/// <param name="Lowest">The least value that is in order.</param>
/// <param name="Highest">The greatest.</param>
/// <param name="Advice">Reads on from the value that one reached.</param>
internal sealed record SignalRange(string[] Signals, double Lowest, double Highest, string Advice)
{
    /// <summary>Whether it holds before settling too.</summary>
    public bool IsForWholeRun { get; init; }
}

/// <summary>What a scenario knows about its run, for judging it afterwards.</summary>
internal sealed record Expectations
{
    /// <summary>What was odd before the run.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Likely slips of a unit, which are mentioned only if the run goes wrong.</summary>
    public IReadOnlyList<string> Suspicions { get; init; } = [];

    public IReadOnlyList<SignalRange> Ranges { get; init; } = [];

    /// <summary>What bounds a machine's current, for the report.</summary>
    public DriveLimits? DriveLimits { get; init; }

    /// <summary>What TDD refers to, RMS in A; null takes the run's fundamental.</summary>
    public double? DemandCurrent { get; init; }

    /// <summary>Null asks for no verdict.</summary>
    public HarmonicLimits? HarmonicLimits { get; init; }

    /// <summary>Null asks for no losses.</summary>
    public Devices? Devices { get; init; }

    /// <summary>The most times that a profile turns round. A loop that swings as often only follows it.</summary>
    public int ProfileTurns { get; init; }
}
