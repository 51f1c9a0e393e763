using System.Runtime.CompilerServices;

namespace SphereMpc;

/// <summary>Asks the planners for the lists that it needs, picks a sequence for each and applies its first move.</summary>
internal abstract class SecondStage(Planner[] planners)
{
    /// <summary>One for each converter.</summary>
    public Planner[] Planners { get; } = planners;

    public abstract void Choose(ReadOnlySpan<double> inputs);

    public static SecondStage Create(Side[] sides, DcLinkParameters link, MpcOptions options, Wiring wiring) =>
        (link.Kind == LinkKind.Ideal ? Balancing.None : options.Balancing) switch
        {
            Balancing.None => new CheapestChoice(Plan(sides, options, _ => 1)),
            Balancing.Sequential => new SequentialBalancing(Plan(sides, options, options.CandidatesOf), new Midpoint(link, options, wiring)),
            _ => throw new ArgumentException($"Balancing is {options.Balancing}, which is no rule."),
        };

    private static Planner[] Plan(Side[] sides, MpcOptions options, Func<Converter, int> capacity) =>
        [.. sides.Select(side => new Planner(side.Converter, side.Model, options, capacity(side.Converter)))];
}

/// <summary>No second goal: each side applies its cheapest sequence.</summary>
internal sealed class CheapestChoice(Planner[] planners) : SecondStage(planners)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Choose(ReadOnlySpan<double> inputs)
    {
        foreach (Planner planner in Planners)
        {
            planner.List(1);
            planner.Apply(planner.Candidates[0]);
        }
    }
}
