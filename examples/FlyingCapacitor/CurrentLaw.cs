using SphereMpc;
using SphereMpc.Control;
using SphereMpc.Equations;
using SphereMpc.Prediction;
using static SphereMpc.Equations.Functions;

namespace FlyingCapacitor;

/// <summary>
/// The first stage tracks a current in phase with the grid. It takes the capacitors to be balanced, which makes
/// the model linear and the two cells of a phase interchangeable.
/// </summary>
internal sealed class CurrentLaw(Circuit circuit, Profile peakCurrent, CapacitorBalance? balance) : IControlLaw
{
    public Converter Converter { get; } = new("grid", legs: 6, levels: [0, 1]);

    public LinearPrediction Describe(Side side)
    {
        Real[] currents = [.. ConverterOnGrid.CurrentSignals.Select(signal => side.Measure(signal))];
        Phasor direction = Turn(side.Measure(ConverterOnGrid.AngleSignal)).Named("grid_direction");
        Real peak = side.Follow(new Signal("grid_peak_ref_a", "A"), peakCurrent);
        balance?.AddTo(side);

        double period = side.Options.SamplingPeriod, amperesPerVolt = period / circuit.InductanceH;
        Phasor turn = Turn(circuit.Speed * period), halfTurn = Turn(circuit.Speed * period / 2);
        Phasor ahead = side.Turning(direction, turn).Named("direction_ahead");
        Phasor drift = (-amperesPerVolt * circuit.GridVoltage * halfTurn * ahead).Named("drift");
        Phasor reference = (peak * turn * ahead).Named("reference");

        Real[,] transition = new Real[3, 3], input = new Real[3, 6];
        for (int phase = 0; phase < 3; phase++)
        {
            transition[phase, phase] = 1 - (amperesPerVolt * circuit.ResistanceOhm);

            // A cell lifts its own phase, and the star point by a third as much.
            for (int leg = 0; leg < 6; leg++)
                input[phase, leg] = amperesPerVolt * circuit.BalancedVoltage * ((leg / 2 == phase ? 1 : 0) - (1.0 / 3));
        }
        return new LinearPrediction(currents, transition, input, Phases(drift), Phases(reference));
    }

    private static Real[] Phases(Phasor vector) => [vector.InPhase(0), vector.InPhase(1), vector.InPhase(2)];
}
