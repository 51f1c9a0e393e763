namespace SphereMpc.Studies;

/// <summary>The paper's back-to-back converter between a generator and the grid.</summary>
internal static class WindTurbineSystem
{
    public static Setup Build(KeyReader keys)
    {
        WindTurbineParameters paper = WindTurbineParameters.Paper;
        RatingsSection.Read(keys, null, paper.Machine.PolePairs);
        MpcOptions options = ControllerSection.ReadSides(keys, ControllerSection.ReadThreePhase(keys, new MpcOptions()));
        SimulationOptions simulation = SimulationSection.Read(keys, new SimulationOptions(0.6), options.SamplingPeriod);
        Start start = SimulationSection.ReadStart(keys);
        (Rig rig, options) = RigSection.Read(keys, options, RigSection.MachineNoise);
        Estimates estimates = RigSection.ReadEstimates(keys);
        MachineControl machineControl = MachineControlSection.Read(keys, new MachineControl());
        GridControl gridControl = GridControlSection.ReadError(keys, GridControlSection.ReadBesideMachine(keys, new GridControl()));
        MachineParameters machine = MachineSection.Read(keys, paper.Machine);
        GridParameters grid = GridSection.Read(keys, paper.Grid);
        DcLinkParameters link = DcLinkSection.Read(keys, paper.DcLink);
        ControllerSection.WarnOfFewMoves(keys, options, link);
        (ShaftParameters shaft, RotorParameters rotor) = ShaftSection.Read(keys, paper.Shaft, paper.Rotor, machineControl, start);

        WindTurbineParameters parameters = new() { Machine = machine, Shaft = shaft, Rotor = rotor, Grid = grid, DcLink = link };
        WindTurbineParameters believed = parameters with { Machine = estimates.Of(machine), Grid = estimates.Of(grid), DcLink = estimates.Of(link) };
        return new Setup(new WindTurbine(parameters), new SequentialMpc(believed, options, machineControl, gridControl), simulation with { Rig = rig });
    }
}
