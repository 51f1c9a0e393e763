using System.Collections.Concurrent;

namespace SphereMpc.Studies;

/// <summary>Every run behind the paper's section V. No result depends on the order of the runs or on their timing.</summary>
internal sealed class PaperStudy
{
    /// <summary>The K of the paper's waveforms.</summary>
    public const int ShownCount = 4;

    private readonly ConcurrentDictionary<Case, Summary> steady = [];
    private readonly ConcurrentDictionary<Case, Trace> shown = [];
    private readonly ConcurrentDictionary<(SearchMethod, Case), double> nodes = [];
    private readonly ConcurrentDictionary<Case, JointGap> gaps = [];
    private readonly ConcurrentBag<string> warnings = [];

    private PaperStudy(double duration, double shortDuration) => (Duration, ShortDuration) = (duration, shortDuration);

    /// <summary>The horizons of the paper's currents and spectra.</summary>
    public static IReadOnlyList<int> ShownHorizons { get; } = [1, 3];

    /// <summary>The K that are held against the joint optimum. With one, Vo drifts so far that most optima cannot be proven.</summary>
    public static IReadOnlyList<int> AuditedCounts { get; } = [2, ShownCount, 10];

    /// <summary>The length of a run that gives figures of merit, in s.</summary>
    public double Duration { get; }

    /// <summary>The length of a run that only counts nodes or misses, in s.</summary>
    public double ShortDuration { get; }

    public int Runs { get; private set; }

    public Trace Startup { get; private set; } = null!;

    public IReadOnlyList<string> Warnings => [.. warnings.Order(StringComparer.Ordinal)];

    public Evidence Evidence => new(Steady, (horizon, candidates) => Nodes(SearchMethod.Paper, horizon, candidates), StartupFigures.Of(Startup));

    /// <summary>Runs them on all cores.</summary>
    public static PaperStudy Run(Action<double>? onProgress = null, double duration = 0.6, double shortDuration = 0.15)
    {
        PaperStudy study = new(duration, shortDuration);
        Action[] runs = [.. study.Plan()];
        study.Runs = runs.Length;
        int done = 0;
        ParallelOptions cores = new() { MaxDegreeOfParallelism = Environment.ProcessorCount };
        Parallel.ForEach(Partitioner.Create(runs, EnumerablePartitionerOptions.NoBuffering), cores, run =>
        {
            run();
            onProgress?.Invoke((double)Interlocked.Increment(ref done) / runs.Length);
        });
        return study;
    }

    public double Steady(Merit merit, Case controller) => SummaryFields.Of(steady[controller]).Single(field => field.Name == merit.Field).Value
        ?? throw new SimulationException($"The run with {controller} gave no {merit.Label}.");

    public Trace Waveforms(int horizon) => shown[Case.Sequential(horizon, ShownCount)];

    public double Nodes(SearchMethod search, int horizon, int candidates) => nodes[(search, Case.Sequential(horizon, candidates))];

    public JointGap Gap(int horizon, int candidates) => gaps[Case.Sequential(horizon, candidates)];

    /// <summary>The slow runs come first, so that no core is left with one at the end.</summary>
    private IEnumerable<Action> Plan()
    {
        foreach (int horizon in Case.Horizons.Reverse())
        {
            foreach (Balancing rule in (Balancing[])[Balancing.Linearized, Balancing.Joint, Balancing.Band, Balancing.None])
                yield return () => RunSteady(new Case(rule, horizon));
            foreach (Case sequential in Case.Counts.Select(count => Case.Sequential(horizon, count)))
            {
                yield return () => RunSteady(sequential);
                yield return () => CountNodes(SearchMethod.Paper, sequential);
                yield return () => CountNodes(SearchMethod.Fast, sequential);
            }
            foreach (int count in AuditedCounts)
                yield return () => MeasureGap(Case.Sequential(horizon, count));
        }
        yield return () => Startup = Simulate(Scenario.Load("wind-turbine-startup"), Duration, "Start-up");
    }

    private void RunSteady(Case controller)
    {
        Trace trace = Simulate(controller.ToScenario(), Duration, $"{controller}");
        steady[controller] = trace.Summarize();
        if (controller.Candidates == ShownCount && ShownHorizons.Contains(controller.Horizon))
            shown[controller] = trace;
    }

    private void CountNodes(SearchMethod search, Case controller) => nodes[(search, controller)] =
        Simulate(controller.ToScenario().With("controller.search", $"{search}"), ShortDuration, $"{controller}, {search} search").Summarize().Solver.NodesMean;

    private void MeasureGap(Case controller)
    {
        Setup setup = Build(controller.ToScenario(), ShortDuration);
        gaps[controller] = JointGap.Measure(setup.Plant, (SequentialMpc)setup.Controller, setup.Options);
    }

    private Trace Simulate(Scenario scenario, double duration, string name)
    {
        Trace trace = Build(scenario, duration).Run();
        foreach (string warning in trace.Summarize().Warnings)
            warnings.Add($"{name}: {warning}");
        return trace;
    }

    private static Setup Build(Scenario scenario, double duration) => scenario.With("simulation.duration_s", TomlText.Of(duration)).Build();
}
