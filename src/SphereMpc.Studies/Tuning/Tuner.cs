using System.Globalization;

namespace SphereMpc.Studies;

/// <summary>Finds the λ at which a scenario's converter switches at a wanted frequency.</summary>
internal sealed class Tuner
{
    public const string Key = "controller.switching_penalty";

    private const string Frequency = ".switching_hz";

    /// <summary>A λ far from the useful ones can make the search endless. Counting nodes, unlike seconds, stops it alike on every machine.</summary>
    private const long NodesAlwaysAllowed = 100_000_000, TimesTheFirstRun = 30;

    private readonly Scenario scenario;
    private readonly Action<double>? onProgress;
    private string? side;
    private long? mostNodes;
    private int runs;

    private Tuner(Scenario scenario, string? side, Action<double>? onProgress) => (this.scenario, this.side, this.onProgress) = (scenario, side, onProgress);

    /// <param name="scenario">Its own λ is the first to be tried.</param>
    /// <param name="targetHz">The wanted device switching frequency.</param>
    /// <param name="side">The part that the summary files the frequency under; null for the first.</param>
    /// <param name="onProgress">Hears the part of the most runs that is done.</param>
    /// <exception cref="InputException">The scenario is wrong, has no λ or no such side, or is too short to have a frequency.</exception>
    /// <exception cref="SimulationException">No run finished.</exception>
    public static Tuning Tune(Scenario scenario, double targetHz, string? side = null, Action<double>? onProgress = null)
    {
        Setup setup = scenario.Build();
        if (setup.Controller is not SequentialMpc)
            throw new InputException($"{scenario.Name} does not use the predictive controller, so {Key} has no effect on its switching frequency.");
        double start = double.Parse(setup.Keys.Single(key => key.Key == Key).Value!, CultureInfo.InvariantCulture);
        Tuner tuner = new(scenario, side?.Trim().ToLowerInvariant(), onProgress);
        PenaltySearch search = new(targetHz, ControllerSection.Penalties, tuner.Run);
        search.From(start);
        Trial closest = search.Closest ?? throw new SimulationException(
            $"No run finished with any λ {ControllerSection.Penalties}. With the scenario's own: {search.Trials.First(trial => trial.Penalty == start).Fault}");
        return new Tuning(tuner.side!, targetHz, closest, search.Counted.Min(trial => trial.SwitchingHz!.Value), search.Counted.Max(trial => trial.SwitchingHz!.Value), search.Trials);
    }

    private Trial Run(double penalty)
    {
        Trace trace;
        long nodes = 0;
        try
        {
            Setup setup = scenario.With(Key, TomlText.Of(penalty)).Build();
            SimulationOptions counting = setup.Options with
            {
                OnStep = (_, _, _) =>
                {
                    if ((nodes += setup.Controller.Nodes) > mostNodes)
                        throw new SimulationException($"The run was given up after {mostNodes} nodes. To allow more, set {Key} near this λ.");
                },
            };
            trace = (setup with { Options = counting }).Run(part => onProgress?.Invoke((runs + part) / PenaltySearch.MostRuns));
        }
        catch (Exception error) when (error is SimulationException or InputException)
        {
            // The scenario builds with its own λ, so what is refused here is this one.
            return new Trial(penalty, null, error.Message);
        }
        finally
        {
            mostNodes ??= Math.Max(NodesAlwaysAllowed, TimesTheFirstRun * nodes);
            runs++;
        }
        return Measure(penalty, trace);
    }

    private Trial Measure(double penalty, Trace trace)
    {
        Summary summary = trace.Summarize();
        IReadOnlyList<SummaryField> fields = SummaryFields.Of(summary);
        Dictionary<string, double?> figures = fields.ToDictionary(field => field.Name, field => field.Value);
        string[] sides = [.. fields.Where(field => field.Name.EndsWith(Frequency, StringComparison.Ordinal)).Select(field => field.Name[..^Frequency.Length])];
        side ??= sides[0];
        if (!sides.Contains(side))
            throw new InputException($"--side is '{Spelling.Excerpt(side)}', but for {scenario.Name} it must be {Spelling.List(sides, "or")}.");
        double hertz = figures[side + Frequency]
            ?? throw new InputException($"{scenario.Name} is too short after settling to have a switching frequency. Lengthen simulation.duration_s or shorten simulation.settling_s.");
        return new Trial(penalty, hertz, Tracking.Loss(trace, figures, sides)) { ThdPercent = figures.GetValueOrDefault($"{side}.thd_percent"), Warnings = summary.Warnings };
    }
}
