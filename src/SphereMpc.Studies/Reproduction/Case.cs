namespace SphereMpc.Studies;

/// <summary>One controller on the paper's turbine in its steady state.</summary>
/// <param name="Rule">The balancing rule.</param>
/// <param name="Horizon">N.</param>
/// <param name="Candidates">K, which only the sequential rule varies here.</param>
internal sealed record Case(Balancing Rule, int Horizon, int? Candidates = null)
{
    /// <summary>The paper's λV in its comparison. Elsewhere it has the scenario's.</summary>
    public const double LinearizedWeight = 0.01;

    private static readonly KeyType<Balancing> Rules = KeyType.Choice<Balancing>();

    public static IReadOnlyList<int> Horizons { get; } = [1, 2, 3, 4, 5];

    /// <summary>The K of the maps.</summary>
    public static IReadOnlyList<int> Counts { get; } = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];

    /// <summary>The K of the comparison with other methods.</summary>
    public static IReadOnlyList<int> ComparedCounts { get; } = [1, 5, 10];

    /// <summary>The name of its curve over N.</summary>
    public string Method => Rule switch
    {
        Balancing.None => "no balancing",
        Balancing.Sequential => $"K = {Candidates}",
        Balancing.Linearized => "linearised",
        _ => Rules.Write(Rule).Trim('"'),
    };

    public static Case Sequential(int horizon, int candidates) => new(Balancing.Sequential, horizon, candidates);

    public Scenario ToScenario()
    {
        Scenario scenario = Scenario.Load(Rule == Balancing.Band ? "wind-turbine-band" : "wind-turbine")
            .With("controller.balancing", Rules.Write(Rule))
            .With("controller.horizon", $"{Horizon}");
        if (Rule == Balancing.Linearized)
            scenario = scenario.With("controller.imbalance_weight", TomlText.Of(LinearizedWeight));
        return Candidates is null ? scenario : scenario.With("controller.candidates", $"{Candidates}");
    }

    public override string ToString() => $"N = {Horizon}, {Method}";
}
