using System.Runtime.CompilerServices;
using SphereMpc.Control;
using SphereMpc.Control.Sides;
using SphereMpc.Control.Stages;

namespace SphereMpc;

/// <summary>
/// Multistep sequential model predictive control: each converter lists its cheapest switching sequences exactly, and a second
/// stage picks among them.
/// </summary>
public sealed class SequentialMpc : Controller
{
    private const long WarmUpBudget = 5000;

    private readonly Side[] sides;
    private readonly Planner[] planners;
    private readonly SecondStage secondStage;
    private readonly LinkSensor link;
    private readonly bool compensatesDelay;

    /// <summary>Controls the wind turbine: the generator's current, the grid's power and the link.</summary>
    /// <param name="estimates">What the controller believes the plant's parameters to be.</param>
    /// <param name="options">The predictive controller's settings.</param>
    /// <param name="machine">The machine's references and outer loop; null for the defaults.</param>
    /// <param name="grid">The grid's references and outer loop; null for the defaults.</param>
    /// <exception cref="ArgumentException">A parameter or setting is out of range.</exception>
    public SequentialMpc(WindTurbineParameters estimates, MpcOptions options, MachineControl? machine = null, GridControl? grid = null)
        : this(ControlPlan.ForWindTurbine(estimates, options, machine ?? new(), grid ?? new()))
    {
    }

    /// <summary>Controls your own converter, applying the cheapest sequence.</summary>
    /// <exception cref="ArgumentException">A size or setting is out of range.</exception>
    public SequentialMpc(IPredictionModel model, MpcOptions options)
        : this(model, options, null)
    {
    }

    /// <summary>Controls your own converter, with a goal for the second stage.</summary>
    /// <param name="model">Its linear prediction, whose cheapest sequences the first stage lists.</param>
    /// <param name="options">The predictive controller's settings. Balancing and discretisation are up to you, so those are ignored.</param>
    /// <param name="goal">Picks among the listed sequences; null applies the cheapest.</param>
    /// <exception cref="ArgumentException">A size or setting is out of range.</exception>
    public SequentialMpc(IPredictionModel model, MpcOptions options, ISecondStageCost? goal)
        : this(ControlPlan.ForUser(model, options, goal))
    {
    }

    internal SequentialMpc(ControlPlan plan)
        : base(plan.Wiring, [.. plan.Sides.Select(side => side.Converter)], plan.Options.SamplingPeriod)
    {
        (Plan, sides, secondStage, link) = (plan, plan.Sides, plan.SecondStage, plan.Link);
        (planners, compensatesDelay) = (secondStage.Planners, plan.Options.CompensatesDelay);
    }

    internal ControlPlan Plan { get; }

    /// <inheritdoc/>
    public override void Reset()
    {
        foreach (Side side in sides)
            side.Reset();
        foreach (Planner planner in planners)
            planner.Reset();
    }

    internal override void WarmUp(ReadOnlySpan<double> inputs)
    {
        // A search that runs out of nodes goes on to its fallbacks, which no disturbance reaches on every system.
        foreach (long budget in (ReadOnlySpan<long>)[1, Math.Min(WarmUpBudget, Plan.Options.NodeBudget)])
        {
            Array.ForEach(planners, planner => planner.NodeBudget = budget);
            base.WarmUp(inputs);
        }
        Array.ForEach(planners, planner => planner.NodeBudget = Plan.Options.NodeBudget);
    }

    internal override void Observe(ProblemObserver? observer) => Array.ForEach(planners, planner => planner.Observer = observer);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private protected override StepStatus Decide(ReadOnlySpan<double> inputs, Span<double> positions)
    {
        StepStatus status = StepStatus.None;
        foreach (Side side in sides)
        {
            side.Model.Rewind();
            side.Predict(inputs, Reports);
            if (side.NeedsMoreThan(link.Read(inputs)))
                status |= StepStatus.VoltageLimited;
        }
        if (compensatesDelay)
            SkipDecidedStep(positions);
        secondStage.Begin(inputs);
        secondStage.Choose(inputs);
        foreach (Planner planner in planners)
        {
            Nodes += planner.Effort.Nodes;
            if (!planner.Effort.Proven)
                status |= StepStatus.Unproven;
        }
        WritePositions(positions);
        return status;
    }

    private protected override void Rest(Span<double> positions)
    {
        foreach (Planner planner in planners)
            planner.Rest();
        WritePositions(positions);
    }

    /// <summary>The last decision is only now taking effect, so the horizon starts after it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SkipDecidedStep(Span<double> positions)
    {
        WritePositions(positions);
        foreach (Side side in sides)
        {
            side.Model.SkipStep(positions[..side.Model.Legs]);
            positions = positions[side.Model.Legs..];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WritePositions(Span<double> positions)
    {
        int leg = 0;
        foreach (Planner planner in planners)
        {
            foreach (byte level in planner.Space.Previous)
                positions[leg++] = planner.Space.Levels[level];
        }
    }
}
