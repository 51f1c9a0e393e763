using System.Runtime.CompilerServices;

namespace SphereMpc.Control.Stages;

/// <summary>The figures by which a choice won.</summary>
/// <param name="Rating">The rule's own cost of it.</param>
/// <param name="Margin">Under the band rule, how far |Vo| passes its limit.</param>
/// <param name="TookCheapest">Whether that rule looked no further than the cheapest pair.</param>
internal readonly record struct Verdict(double Rating, double Margin = 0, bool TookCheapest = false);

/// <summary>Asks the planners for the lists that it needs, and picks a sequence for each.</summary>
internal abstract class SecondStage(Planner[] planners, Midpoint? midpoint = null)
{
    /// <summary>Their legs, one planner after another, are the controller's.</summary>
    public Planner[] Planners { get; } = planners;

    /// <summary>How it predicts Vo, if it does.</summary>
    public Midpoint? Midpoint { get; } = midpoint;

    /// <summary>What it made of its last choice, for an export's check.</summary>
    public Verdict Verdict { get; protected set; }

    /// <summary>Readies the planners, once their models are filled. Returns false if one cannot search its model.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public virtual bool Begin(ReadOnlySpan<double> inputs)
    {
        bool ready = true;
        foreach (Planner planner in Planners)
            ready &= planner.Begin();
        return ready;
    }

    public abstract void Choose(ReadOnlySpan<double> inputs);

    public static SecondStage Create(IPredictor predictor, MpcOptions options)
    {
        SideModel[] sides = predictor.Sides;
        int Candidates(SideModel side) => options.CandidatesOf(side.Converter);
        if (predictor.Wiring.LinkKind == LinkKind.Ideal || options.Balancing == Balancing.None)
            return new OwnChoice(Plan(sides, options, side => side.Goal is null ? 1 : Candidates(side)), [.. sides.Select(side => side.Goal)]);

        Midpoint midpoint = new(predictor, options);
        return options.Balancing switch
        {
            Balancing.Sequential => new SequentialBalancing(Plan(sides, options, Candidates), midpoint, options),
            Balancing.Band => new BandBalancing(Plan(sides, options, Candidates), midpoint, options),
            Balancing.Linearized => new LinearizedBalancing(sides, midpoint, options),
            Balancing.Joint => new JointBalancing(Plan(sides, options, _ => JointBalancing.LongestList), midpoint, options),
            _ => throw new ArgumentException($"Balancing is {options.Balancing}, which is no rule."),
        };
    }

    public static Planner[] Plan(SideModel[] sides, MpcOptions options, Func<SideModel, int> capacity) =>
        [.. sides.Select(side => new Planner(side.Converter, side.Model, options, capacity(side)))];
}
