using System.Numerics;
using System.Runtime.CompilerServices;

namespace SphereMpc.Control.Sides;

/// <summary>Follows the positive sequence of the grid's voltage, in its own turning frame. It locks on the first sample.</summary>
internal sealed class PhaseLockedLoop(GridParameters grid, double bandwidthHz, double samplingPeriod)
{
    private double angle, magnitude, extraTurn;
    private bool started;

    /// <summary>The bandwidth times the sampling period. Both poles of the angle and the one of the magnitude lie there.</summary>
    public double Gain { get; } = 1 - Math.Exp(-Math.Tau * bandwidthHz * samplingPeriod);

    public double NominalTurn { get; } = grid.Speed * samplingPeriod;

    public double PerVolt { get; } = 1 / grid.Voltage;

    public void Reset() => started = false;

    /// <summary>Takes the measured voltage and returns the clean one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Complex Update(Complex voltage)
    {
        if (!started)
            (started, angle, magnitude, extraTurn) = (true, Math.Atan2(voltage.Imaginary, voltage.Real), Math.Sqrt(voltage.Square()), 0);
        Complex frame = SpaceVector.Turn(angle), aligned = voltage * frame.Conjugate();
        double lag = double.ClampNative(aligned.Imaginary * PerVolt, -1, 1);
        magnitude += Gain * (aligned.Real - magnitude);
        extraTurn += Gain * Gain * lag;
        angle += NominalTurn + extraTurn + (2 * Gain * lag);
        angle -= Math.Tau * Math.Round(angle / Math.Tau);
        return frame.Scale(magnitude);
    }
}
