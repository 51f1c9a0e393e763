using System.Runtime.CompilerServices;

namespace SphereMpc.Control;

/// <summary>A limited PI law whose integrator stands still while it would only push further into the limit.</summary>
internal struct PiLoop(double proportionalGain, double integralGainPerStep)
{
    public double Integral { get; set; }

    /// <summary>Returns scale·PI(error) + feedForward within ±limit. The scale is positive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Update(double error, double limit, double scale = 1, double feedForward = 0)
    {
        double wanted = (scale * ((proportionalGain * error) + Integral)) + feedForward;
        if (Math.Abs(wanted) <= limit || wanted * error < 0)
            Integral += integralGainPerStep * error;
        return double.ClampNative(wanted, -limit, limit);
    }
}
