namespace SphereMpc.Tests;

/// <summary>Short runs of the wind turbine.</summary>
internal static class Turbine
{
    public static readonly MpcOptions PaperOptions = new() { MaxLevelStep = 2 };

    public static readonly WindTurbineParameters Idle = new() { Shaft = new() { InitialSpeedRpm = 0, InitialMachineTorque = 0 } };

    public static Trace Run(double duration, MpcOptions? options = null, WindTurbineParameters? parameters = null, MachineControl? machine = null, GridControl? grid = null)
    {
        var plant = new WindTurbine(parameters ?? WindTurbineParameters.Paper);
        return Simulator.Run(plant, new SequentialMpc(plant.Parameters, options ?? PaperOptions, machine, grid), duration);
    }

    /// <summary>The mean of a signal over the last tenth of a run.</summary>
    public static double Final(this Trace trace, string name) => trace[name][^(trace.Time.Length / 10)..].ToArray().Average();

    /// <summary>What the controller was given in each step of a run.</summary>
    public static List<double[]> RecordInputs(IPlant plant, Controller controller, double duration)
    {
        var recorded = new List<double[]>();
        Simulator.Run(plant, controller, new SimulationOptions(duration) { OnStep = (inputs, _, _) => recorded.Add([.. inputs]) });
        return recorded;
    }
}
