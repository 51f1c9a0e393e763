using SphereMpc.Equations;
using SphereMpc.Prediction;

namespace SphereMpc.Control.Laws;

/// <summary>
/// Power control through an RL filter. The error in P and Q is 1.5·|e| times an error in current, so the model
/// tracks the current that carries them.
/// </summary>
internal sealed class RlGridLaw(GridParameters grid, GridControl control, int levels) : IControlLaw
{
    public Converter Converter { get; } = Converter.ThreePhase("grid", levels);

    /// <summary>Whether a machine's side comes before it on the same link.</summary>
    public bool HoldsLink { get; init; }

    public LinearPrediction Describe(Side side)
    {
        Phasor current = side.MeasurePhases(Signals.GridCurrents).Named("grid_current");
        Phasor emf = side.MeasurePhases(Signals.GridVoltages, grid.Voltage).Named("grid_voltage");
        (Phasor reference, Real squaredVoltage) = PowerLaw.Reference(side, emf, grid, control, HoldsLink);
        Real weight = control.Error == GridError.Power ? (2.25 * squaredVoltage).Named("weight") : side.Options.CurrentWeight;
        Inductor filter = new(grid.Resistance, grid.Inductance);
        return filter.Predict(side, current, emf, reference, grid.Speed) with { Weights = [weight, weight] };
    }
}
