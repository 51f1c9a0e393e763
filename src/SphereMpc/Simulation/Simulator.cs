using SphereMpc.Control;
using SphereMpc.Simulation;
using static System.FormattableString;

namespace SphereMpc;

/// <summary>Runs a controller against a plant.</summary>
public static class Simulator
{
    private const double MostIntegrationSteps = 200_000_000;

    /// <summary>Runs the closed loop for a duration in s.</summary>
    /// <exception cref="ArgumentException">The plant and controller do not fit, or the run is past a limit.</exception>
    /// <exception cref="SimulationException">The run diverged.</exception>
    /// <exception cref="InvalidOperationException">Another thread is using the controller.</exception>
    public static Trace Run(IPlant plant, Controller controller, double duration) => Run(plant, controller, new SimulationOptions(duration));

    /// <summary>Runs the closed loop from the plant's initial state and a reset controller.</summary>
    /// <exception cref="ArgumentException">The plant and controller do not fit, or the run is past a limit.</exception>
    /// <exception cref="SimulationException">The run diverged.</exception>
    /// <exception cref="InvalidOperationException">Another thread is using the controller.</exception>
    public static Trace Run(IPlant plant, Controller controller, SimulationOptions options)
    {
        Validate(plant, controller, options);
        using ThreadClaim claim = controller.ClaimThread();
        return new ClosedLoop(plant, controller, options).Run();
    }

    /// <summary>Throws the ArgumentException that a run would, without running.</summary>
    internal static void Validate(IPlant plant, Controller controller, SimulationOptions options)
    {
        Require.Positive(options.Duration);
        Require.NotNegative(options.SettlingTime ?? 0, nameof(options.SettlingTime));
        Require.Between(options.PointsPerStep, 1, SimulationOptions.MostPointsPerStep);
        options.Rig.Validate(controller.SamplingPeriod);
        double steps = options.StepsAt(controller.SamplingPeriod), rows = steps * options.PointsPerStep;
        Require.That(rows <= SimulationOptions.MostRows, Invariant($"The trace would have {rows:g3} rows, and the limit is {SimulationOptions.MostRows:n0}. Shorten the duration, or keep fewer points per step."));
        Require.That(
            plant.MaxTimeStep > 0 && steps * controller.SamplingPeriod / plant.MaxTimeStep <= MostIntegrationSteps,
            Invariant($"The plant is so fast that it needs integration steps of {plant.MaxTimeStep:g2} s, more than {MostIntegrationSteps:n0} of them. Check the units of its inductances, capacitances and inertia, or shorten the duration."));
        Require.That(plant.Legs == controller.Legs, $"The plant has {plant.Legs} legs, but the controller switches {controller.Legs}.");
        foreach (Input input in controller.Wiring.Inputs.Where(input => input.Setpoint is null))
            Require.That(plant.Signals.Any(signal => signal.Name == input.Signal.Name), $"The controller measures {input.Signal.Name}, which this plant does not have.");
    }
}
