using static System.FormattableString;
using static SphereMpc.Studies.KeyType;

namespace SphereMpc.Studies;

/// <summary>The state of a plant at time zero.</summary>
internal enum Start
{
    /// <summary>At the operating point that the references ask for.</summary>
    Steady,

    /// <summary>At rest and without current, with the link charged.</summary>
    Idle,
}

/// <summary>The keys of the run itself.</summary>
internal static class SimulationSection
{
    private const string DurationKey = "simulation.duration_s";
    private const double DefaultDuration = 0.6, LongestDuration = 1e5;

    public static (SimulationOptions Options, Start Start) Read(KeyReader keys, double samplingPeriod)
    {
        SimulationOptions options = new(keys.Read(DurationKey, DefaultDuration, Number(Limits.Positive(LongestDuration)), "The simulated time, rounded to whole control steps."));
        options = options with
        {
            SettlingTime = keys.Optional("simulation.settling_s", "a third of the duration", Number(0, LongestDuration), "The time at the start that the figures of merit leave out."),
            PointsPerStep = keys.Read("simulation.points_per_step", options.PointsPerStep, Integer(1, SimulationOptions.MostPointsPerStep), "The rows of the trace for each control step."),
        };
        Start start = keys.Read("simulation.start", Start.Steady, Choice<Start>(), "At the operating point, or at rest with no current and the link charged.");

        int mostSteps = SimulationOptions.MostRows / options.PointsPerStep;
        if (options.StepsAt(samplingPeriod) > mostSteps)
        {
            throw keys.Refusal(DurationKey, Invariant(
                $"a trace holds at most {SimulationOptions.MostRows:n0} rows, which is {mostSteps * samplingPeriod:g6} s at this controller.sampling_period_s. Shorten it, or lower simulation.points_per_step."));
        }
        return (options, start);
    }
}
