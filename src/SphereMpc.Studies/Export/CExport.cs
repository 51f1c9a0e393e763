using System.Text;

namespace SphereMpc.Studies;

internal enum Precision
{
    Double,
    Single,
}

/// <summary>A scenario's predictive controller as C99: the sources in embedded/, with generated constants and glue.</summary>
internal sealed class CExport
{
    public const string Header = "sphere_mpc.h";

    private const string Recording = "replay.txt";

    /// <summary>Twice this, and a little more, still fits the 32 bits that a long may have.</summary>
    private const long MostNodeBudget = 1_000_000_000;

    private readonly Scenario scenario;

    /// <exception cref="InputException">The scenario is wrong, or has a setting that cannot be exported.</exception>
    public CExport(Scenario scenario, Precision precision)
    {
        (this.scenario, Precision, Setup) = (scenario, precision, scenario.Build());
        Controller = Setup.Controller as SequentialMpc ?? throw Refusal("controller.type", "only the predictive controller can be exported. Use \"mpc\".");
        ControlPlan plan = Controller.Plan;
        if (plan.Options.Search != SearchMethod.Fast)
            throw Refusal("controller.search", "only \"fast\" can be exported. It finds the same lists.");
        if (plan.SecondStage is not (CheapestChoice or SequentialBalancing or BandBalancing))
            throw Refusal("controller.balancing", "only \"none\", \"sequential\" and \"band\" can be exported.");
        if (plan.Options.NodeBudget > MostNodeBudget)
            throw Refusal("controller.node_budget", "at most 1e9 can be exported.");
        Sources = WriteSources(plan);
    }

    public Precision Precision { get; }

    public Setup Setup { get; }

    public SequentialMpc Controller { get; }

    /// <summary>The controller's .c and .h files, by name.</summary>
    public IReadOnlyDictionary<string, string> Sources { get; }

    /// <summary>Writes the sources with their Makefile and a recording to check them against, and returns the simulation's warnings.</summary>
    public IReadOnlyList<string> Write(string directory, Action<double>? onProgress = null)
    {
        using StagedFolder folder = new(directory);
        OrderedDictionary<string, string> files = new(Sources)
        {
            ["check.c"] = CText.Source("check.c"),
            ["Makefile"] = CText.Template("Makefile", ("SOURCES", string.Join(' ', Sources.Keys.Where(name => name.EndsWith(".c", StringComparison.Ordinal))))),
        };

        // The folder may be a firmware's own. Only the files that an earlier export's Makefile names are ours to replace.
        string[] earlier = FilesOfEarlierExport(folder.Target);
        if (files.Keys.Append(Recording).Except(earlier).FirstOrDefault(name => File.Exists(Path.Combine(folder.Target, name))) is { } taken)
            throw new InputException($"{directory} holds a {taken} that no export wrote, and the export has its own. Choose another folder.");
        files["scenario.toml"] = ScenarioCopy.For(scenario, directory);
        foreach (string stale in earlier.Except(files.Keys))
            folder.Remove(stale);
        foreach ((string name, string text) in files)
            folder.Write(name, text);
        IReadOnlyList<string> warnings = [];
        folder.Write(Recording, stream => warnings = Replay.Record(scenario.Build(), stream, onProgress));
        folder.Commit();
        return warnings;
    }

    private static string[] FilesOfEarlierExport(string directory)
    {
        string makefile = Path.Combine(directory, "Makefile");
        string[] words = File.Exists(makefile) ? File.ReadAllText(makefile).Split() : [];
        return words.Contains("smpc_core.h")
            ? ["Makefile", "check.c", Recording, Header, "sphere_mpc.c", "smpc_sizes.h", .. CText.SourceNames.Intersect(words)]
            : [];
    }

    private InputException Refusal(string key, string reason) => new($"{key} is {Setup.Keys.First(entry => entry.Key == key).Value}, but {reason}");

    private OrderedDictionary<string, string> WriteSources(ControlPlan plan)
    {
        CSide[] sides = [.. Enumerable.Range(0, plan.Sides.Length).Select(index => CSide.Of(plan, index))];
        bool lattice = CConstants.Classes(plan) > 0, balances = plan.SecondStage.Midpoint is not null;
        string[] constants = [CConstants.Settings(plan), .. sides.SelectMany(side => side.Constants), CConstants.Models(plan), .. lattice ? [CConstants.Geometry(plan)] : Array.Empty<string>()];
        OrderedDictionary<string, string> sources = new()
        {
            [Header] = WriteHeader(plan),
            ["smpc_sizes.h"] = CConstants.Sizes(plan, Precision == Precision.Single),
            ["sphere_mpc.c"] = CText.Template(
                "sphere_mpc.c",
                ("NAME", CText.Comment(scenario.Name)),
                ("CONSTANTS", string.Join("\n\n", constants)),
                ("IN_RANGE", string.Join("\n        && ", plan.Wiring.Inputs.Select(input => $"{CSide.In(input.Signal)} >= {CText.Of(input.Lowest)} && {CSide.In(input.Signal)} <= {CText.Of(input.Highest)}"))),
                ("PREDICT", string.Join('\n', sides.SelectMany(side => side.Statements).SelectMany(statement => statement.Split('\n')).Select(line => $"    {line}"))),
                ("IMBALANCE", balances ? CSide.In(Signals.Imbalance) : "0")),
        };
        (bool Needed, string[] Names)[] parts =
        [
            (true, ["smpc_types.h", "smpc_core.h", "smpc_sides.h", "controller.c", .. sides.SelectMany(side => side.Sources).Distinct()]),
            (lattice, ["lattice_table.c", "lattice_search.c"]),
            (CConstants.UsesSphere(plan), ["sphere_cost.c", "sphere_search.c"]),
            (balances, ["balancing.c"]),
        ];
        foreach (string name in parts.Where(part => part.Needed).SelectMany(part => part.Names))
            sources[name] = CText.Source(name);
        return sources;
    }

    private string WriteHeader(ControlPlan plan)
    {
        static string Member(Signal signal, string remark) => $"    sphere_mpc_real {signal.Name};".PadRight(46) + $" /* {AsciiUnit(signal)}{remark} */";
        static string Range(Input input) => $", {CText.Number(input.Lowest)} to {CText.Number(input.Highest)}{(input.Setpoint is null ? "" : "; a reference")}";
        IReadOnlyList<Converter> converters = Controller.Converters;
        return CText.Template(
            Header,
            ("NAME", CText.Comment(scenario.Name)),
            ("PERIOD", CText.Number(Controller.SamplingPeriod)),
            ("INPUT_COUNT", $"{Controller.Inputs.Count}"),
            ("LEG_COUNT", $"{Controller.Legs}"),
            ("MOST_NODES", $"{plan.Sides.Length * (plan.Options.NodeBudget + (2 * plan.Options.Horizon))}"),
            ("REAL", Precision == Precision.Single ? "float" : "double"),
            ("INPUTS", string.Join('\n', plan.Wiring.Inputs.Select(input => Member(input.Signal, Range(input))))),
            ("POSITIONS", $"{string.Join(", ", converters.SelectMany(converter => converter.PositionSignals()).Select(signal => signal.Name))}: "
                + $"each one of {string.Join(", ", converters[0].Levels.Select(CText.Number))}."),
            ("REPORTS", string.Join('\n', plan.Wiring.Reports.Select(signal => Member(signal, "")))),
            ("WHEN", plan.Options.CompensatesDelay ? "at the next sample: the controller allows for that delay" : "at once: the controller allows for no delay"));
    }

    private static string AsciiUnit(Signal signal) => signal.Unit.Length == 0 ? "as in the model" : Ascii.IsValid(signal.Unit) ? signal.Unit : signal.Unit.Replace('·', ' ');
}
