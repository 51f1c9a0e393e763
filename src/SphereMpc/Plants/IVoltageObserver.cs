using System.Numerics;

namespace SphereMpc.Plants;

/// <summary>
/// An <see cref="AcLoad"/> with signals that depend on its converter's voltage, such as the voltage
/// behind an inductor. Other loads are spared the work.
/// </summary>
internal interface IVoltageObserver
{
    /// <summary>Writes those signals at their places among the load's, and leaves the others.</summary>
    void ObserveSwitched(double time, ReadOnlySpan<double> state, Complex voltage, Span<double> values);
}
