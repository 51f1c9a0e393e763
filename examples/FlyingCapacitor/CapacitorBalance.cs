using SphereMpc.Control;
using SphereMpc.Equations;
using static SphereMpc.Equations.Functions;

namespace FlyingCapacitor;

/// <summary>
/// The second stage. A capacitor's charge is a product of switch positions and current, so it has no place in
/// the linear model, but it is easy to follow along a given sequence.
/// </summary>
internal sealed class CapacitorBalance(Circuit circuit, double toleratedError)
{
    public void AddTo(Side side)
    {
        Real[] voltages = [.. ConverterOnGrid.CapacitorSignals.Select(signal => side.Measure(signal))];
        double voltsPerAmpere = side.Options.SamplingPeriod / circuit.CapacitanceF;
        side.Rate(candidate =>
        {
            Real rating = candidate.ExtraCost;
            for (int phase = 0; phase < 3; phase++)
            {
                Real error = voltages[phase] - circuit.BalancedVoltage;
                for (int step = 0; step < candidate.Steps; step++)
                {
                    Real charging = candidate.Position(step, 2 * phase) - candidate.Position(step, (2 * phase) + 1);
                    error = (error + (voltsPerAmpere * charging * candidate.State(step, phase))).Named("error");

                    // A small error is free, so that no switching is spent on it.
                    Real excess = Max(Abs(error) - toleratedError, 0).Named("excess");
                    rating += excess * excess;
                }
            }
            return rating;
        });
    }
}
