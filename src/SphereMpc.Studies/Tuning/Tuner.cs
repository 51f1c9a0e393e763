using System.Globalization;

namespace SphereMpc.Studies;

/// <summary>Finds the λ at which a scenario's converter switches at a wanted frequency.</summary>
internal static class Tuner
{
    public const string Key = "controller.switching_penalty";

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
        TrialRunner runner = new(side);
        int runs = 0;
        PenaltySearch search = new(targetHz, ControllerSection.Penalties, penalty =>
        {
            int done = runs++;
            return runner.Run(scenario, penalty, part => onProgress?.Invoke((done + part) / PenaltySearch.MostRuns));
        });
        search.From(start);
        Trial closest = search.Closest ?? throw new SimulationException(
            $"No run finished with any λ {ControllerSection.Penalties}. With the scenario's own: {search.Trials.First(trial => trial.Penalty == start).Fault}");
        double[] frequencies = [.. search.Counted.Select(trial => trial.SwitchingHz!.Value)];
        return new Tuning(runner.Side!, targetHz, closest, frequencies.Min(), frequencies.Max(), search.Trials);
    }
}
