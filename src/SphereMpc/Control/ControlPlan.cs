using SphereMpc.Control.Sides;
using SphereMpc.Control.Stages;

namespace SphereMpc.Control;

/// <summary>The parts of a predictive controller, wired up and ready to run.</summary>
internal sealed record ControlPlan(MpcOptions Options, Wiring Wiring, Side[] Sides, LinkSensor Link, SecondStage SecondStage)
{
    /// <summary>For sides that know nothing of a link.</summary>
    public static readonly DcLinkParameters NoLink = new() { Kind = LinkKind.Ideal };

    /// <summary>Wires sides that share a link, and the second stage that the options name.</summary>
    public static ControlPlan OnLink(DcLinkParameters link, MpcOptions options, SideMaker makeSides)
    {
        options.Validate();
        Wiring wiring = new(options.FaultCurrent);
        LinkSensor sensor = new(link, wiring);
        Side[] sides = makeSides(options, wiring, sensor);
        return new ControlPlan(options, wiring, sides, sensor, SecondStage.Create(sides, link, options, wiring));
    }

    public static ControlPlan ForWindTurbine(WindTurbineParameters estimates, MpcOptions options, MachineControl machine, GridControl grid)
    {
        estimates.Validate();
        return OnLink(estimates.DcLink, options, (_, wiring, link) =>
        {
            SynchronousMachineSide generator = new(estimates.Machine, estimates.Rotor, machine, options, wiring, link);
            return [generator, new GridSide(estimates.Grid, grid, generator.TorqueLaw, options, wiring, link)];
        });
    }

    public static ControlPlan ForUser(IPredictionModel model, MpcOptions options, ISecondStageCost? goal)
    {
        ControlPlan plan = OnLink(NoLink, options, (_, wiring, _) => [UserSide.Wire(model, options, wiring)]);
        return goal is null ? plan : plan with { SecondStage = new UserStage(SecondStage.Plan(plan.Sides, options, options.CandidatesOf)[0], goal) };
    }
}
