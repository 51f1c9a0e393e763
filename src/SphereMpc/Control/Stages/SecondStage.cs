using System.Runtime.CompilerServices;
using SphereMpc.Control.Sides;

namespace SphereMpc.Control.Stages;

/// <summary>Asks the planners for the lists that it needs, picks a sequence for each and applies its first move.</summary>
internal abstract class SecondStage(Planner[] planners, Midpoint? midpoint = null)
{
    /// <summary>Their legs, one planner after another, are the controller's.</summary>
    public Planner[] Planners { get; } = planners;

    /// <summary>How it predicts Vo, if it does.</summary>
    public Midpoint? Midpoint { get; } = midpoint;

    /// <summary>The figure by which its last choice won, where the rule has one apart from the costs.</summary>
    public double Rating { get; protected set; }

    /// <summary>Readies the planners, once the sides have filled their models.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public virtual void Begin(ReadOnlySpan<double> inputs)
    {
        foreach (Planner planner in Planners)
            planner.Begin();
    }

    public abstract void Choose(ReadOnlySpan<double> inputs);

    public static SecondStage Create(Side[] sides, DcLinkParameters link, MpcOptions options, Wiring wiring) =>
        (link.Kind == LinkKind.Ideal ? Balancing.None : options.Balancing) switch
        {
            Balancing.None => new CheapestChoice(Plan(sides, options, _ => 1)),
            Balancing.Sequential => new SequentialBalancing(Plan(sides, options, options.CandidatesOf), new Midpoint(sides, link, options, wiring), options),
            Balancing.Band => new BandBalancing(Plan(sides, options, options.CandidatesOf), new Midpoint(sides, link, options, wiring), options),
            Balancing.Linearized => new LinearizedBalancing(sides, new Midpoint(sides, link, options, wiring), options),
            Balancing.Joint => new JointBalancing(Plan(sides, options, _ => JointBalancing.LongestList), new Midpoint(sides, link, options, wiring), options),
            _ => throw new ArgumentException($"Balancing is {options.Balancing}, which is no rule."),
        };

    public static Planner[] Plan(Side[] sides, MpcOptions options, Func<Converter, int> capacity) =>
        [.. sides.Select(side => new Planner(side.Converter, side.Model, options, capacity(side.Converter)))];
}

/// <summary>No second goal: each side applies its cheapest sequence.</summary>
internal sealed class CheapestChoice(Planner[] planners) : SecondStage(planners)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Choose(ReadOnlySpan<double> inputs)
    {
        foreach (Planner planner in Planners)
            planner.ApplyCheapest();
    }
}
