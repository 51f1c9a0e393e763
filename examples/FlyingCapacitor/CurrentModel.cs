using SphereMpc;

namespace FlyingCapacitor;

/// <summary>
/// The first stage tracks a current in phase with the grid. It takes the capacitors to be balanced, which makes the model linear
/// and the two cells of a phase interchangeable.
/// </summary>
internal sealed class CurrentModel(Circuit circuit, double peakCurrent, double samplingPeriod) : IPredictionModel
{
    public ModelShape Shape { get; } = new(Legs: 6, Levels: [0, 1], States: 3, Outputs: 3, ConverterOnGrid.Measured) { Name = "grid" };

    public void Predict(ReadOnlySpan<double> measurements, HorizonModel horizon)
    {
        measurements.Slice(ConverterOnGrid.Currents, 3).CopyTo(horizon.State);
        double amperesPerVolt = samplingPeriod / circuit.InductanceH, turn = circuit.Speed * samplingPeriod;
        for (int step = 0; step < horizon.Steps; step++)
        {
            double angle = measurements[ConverterOnGrid.Angle] + (step * turn);
            for (int phase = 0; phase < 3; phase++)
            {
                horizon.Transition(step)[(3 * phase) + phase] = 1 - (amperesPerVolt * circuit.ResistanceOhm);

                // A cell lifts its own phase, and the star point by a third as much.
                for (int leg = 0; leg < 6; leg++)
                    horizon.Input(step)[(6 * phase) + leg] = amperesPerVolt * circuit.BalancedVoltage * ((leg / 2 == phase ? 1 : 0) - (1.0 / 3));
                horizon.Drift(step)[phase] = -amperesPerVolt * circuit.GridVoltage * Circuit.Wave(angle + (turn / 2), phase);
                horizon.Reference(step)[phase] = peakCurrent * Circuit.Wave(angle + turn, phase);
            }
        }
    }
}
