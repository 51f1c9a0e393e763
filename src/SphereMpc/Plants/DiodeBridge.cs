using System.Numerics;

namespace SphereMpc.Plants;

/// <summary>Six ideal diodes that charge a capacitor with a resistor across it, through a resistance in each phase.</summary>
/// <param name="SeriesResistance">In each phase, in Ω.</param>
/// <param name="Capacitance">On the DC side, in F.</param>
/// <param name="Resistance">On the DC side, in Ω.</param>
internal sealed record DiodeBridge(double SeriesResistance, double Capacitance, double Resistance)
{
    /// <summary>The current that it draws from three phases, and the one that it gives its DC side.</summary>
    public (Complex Current, double DcCurrent) Conduct(Complex voltage, double dcVoltage)
    {
        (double a, double b, double c) = voltage.Phases();
        (double highest, double lowest) = (Math.Max(a, Math.Max(b, c)), Math.Min(a, Math.Min(b, c)));

        // The upper rail floats to where the currents sum to zero. The middle phase conducts only if it lies outside the rails.
        double upper = (highest + lowest + dcVoltage) / 2, middle = -highest - lowest;
        upper = middle > upper ? dcVoltage / 3 : middle < upper - dcVoltage ? 2 * dcVoltage / 3 : upper;
        double Into(double phase) => (Math.Max(phase - upper, 0) + Math.Min(phase - upper + dcVoltage, 0)) / SeriesResistance;
        (a, b, c) = (Into(a), Into(b), Into(c));
        return (SpaceVector.FromPhases(a, b, c), (Math.Abs(a) + Math.Abs(b) + Math.Abs(c)) / 2);
    }
}
