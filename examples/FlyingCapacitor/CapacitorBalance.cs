using SphereMpc;

namespace FlyingCapacitor;

/// <summary>
/// The second stage. A capacitor's charge is a product of switch positions and current, so it has no place in the linear model,
/// but it is easy to follow along a given sequence.
/// </summary>
internal sealed class CapacitorBalance(Circuit circuit, double samplingPeriod, double toleratedError) : ISecondStageCost
{
    public double Evaluate(ReadOnlySpan<double> measurements, ReadOnlySpan<double> positions, ReadOnlySpan<double> states, double extraCost)
    {
        double cost = extraCost;
        for (int phase = 0; phase < 3; phase++)
        {
            double error = measurements[ConverterOnGrid.Capacitors + phase] - circuit.BalancedVoltage;
            for (int step = 0; step < positions.Length / 6; step++)
            {
                (double outer, double inner) = (positions[(6 * step) + (2 * phase)], positions[(6 * step) + (2 * phase) + 1]);
                error += (outer - inner) * states[(3 * step) + phase] * samplingPeriod / circuit.CapacitanceF;

                // A small error is free, so that no switching is spent on it.
                double excess = Math.Max(0, Math.Abs(error) - toleratedError);
                cost += excess * excess;
            }
        }
        return cost;
    }
}
