namespace SphereMpc;

/// <summary>The parts of a predictive controller, wired up and ready to run.</summary>
internal sealed record ControlPlan(MpcOptions Options, Wiring Wiring, Side[] Sides, LinkSensor Link, SecondStage SecondStage)
{
    /// <summary>Wires sides that share a link, and the second stage that the options name.</summary>
    public static ControlPlan OnLink(DcLinkParameters link, MpcOptions options, Func<Wiring, LinkSensor, Side[]> makeSides)
    {
        options.Validate();
        Wiring wiring = new();
        LinkSensor sensor = new(link, wiring);
        Side[] sides = makeSides(wiring, sensor);
        return new ControlPlan(options, wiring, sides, sensor, SecondStage.Create(sides, link, options, wiring));
    }

    public static ControlPlan ForWindTurbine(WindTurbineParameters estimates, MpcOptions options, MachineControl machine, GridControl grid)
    {
        estimates.Validate();
        return OnLink(estimates.DcLink, options, (wiring, link) =>
        {
            TorqueLaw torque = new(machine, estimates.Rotor, options.SamplingPeriod, wiring);
            return [new SynchronousMachineSide(estimates.Machine, torque, link, options, wiring), new GridSide(estimates.Grid, grid, torque, link, options, wiring)];
        });
    }
}
