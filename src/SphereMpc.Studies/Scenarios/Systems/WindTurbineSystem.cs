namespace SphereMpc.Studies;

/// <summary>The paper's back-to-back converter between a generator and the grid.</summary>
internal static class WindTurbineSystem
{
    public static Setup Build(KeyReader keys)
    {
        WindTurbineParameters paper = WindTurbineParameters.Paper;
        MpcOptions options = ControllerSection.ReadSides(keys, ControllerSection.Read(keys, new MpcOptions()));
        (SimulationOptions simulation, Start start) = SimulationSection.Read(keys, options.SamplingPeriod);
        MachineControl machineControl = MachineControlSection.Read(keys, new MachineControl());
        GridControl gridControl = GridControlSection.Read(keys, new GridControl());
        MachineParameters machine = MachineSection.Read(keys, paper.Machine);
        GridParameters grid = GridSection.Read(keys, paper.Grid);
        DcLinkParameters link = DcLinkSection.Read(keys, paper.DcLink);
        (ShaftParameters shaft, RotorParameters rotor) = ShaftSection.Read(keys, paper.Shaft, paper.Rotor, machineControl, start);

        WindTurbineParameters parameters = new() { Machine = machine, Shaft = shaft, Rotor = rotor, Grid = grid, DcLink = link };
        return new Setup(new WindTurbine(parameters), new SequentialMpc(parameters, options, machineControl, gridControl), simulation);
    }
}
